package command

import (
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

// ModelFlags are -m and --unseen. The zero value serves a tool that always fits its model.
type ModelFlags struct {
	path   *string
	unseen *pipeline.Unseen
}

// DeclareModel declares the flags. otherwise says what happens without -m.
func DeclareModel(f *cli.Flags, otherwise string) ModelFlags {
	model := ModelFlags{
		path: f.Input("model m MODEL", "the model, from dm-fit; "+otherwise),
		unseen: cli.Choice(f, "unseen WHAT", "what to do with features that the model never saw",
			pipeline.UnseenDrop, pipeline.UnseenError),
	}
	f.Idle("without -m, since a model of the input has seen every feature", "unseen")
	return model
}

// Given reports whether -m names a model.
func (model ModelFlags) Given() bool { return model.path != nil && *model.path != "" }

// Path returns what -m names.
func (model ModelFlags) Path() string { return *model.path }

// RefusesUnseen reports whether --unseen asks for an error.
func (model ModelFlags) RefusesUnseen() bool { return *model.unseen == pipeline.UnseenError }

// Load reads the model that -m names. strata is needed if that is stratified.
func (model ModelFlags) Load(env *cli.Env, strata *sheet.Grouping) (*pipeline.Null, error) {
	m, err := ReadModel(env, *model.path)
	if err != nil {
		return nil, err
	}
	null := pipeline.NewNull(m, strata)
	null.Name = *model.path
	null.Unseen = *model.unseen
	if null.Stratified() && strata == nil {
		return nil, cli.Usagef("%s: the model is stratified by %s; give each row its group with --groups "+
			"(in dm-diff, --strata)", null.Name, label.Few(m.Groups, 3))
	}
	return null, nil
}

// LoadOrFit is Load with -m, and otherwise fits the input as opts say. Either way the
// rows have the groups of strata, which may be nil. It returns a Pass over the input too.
func (model ModelFlags) LoadOrFit(
	env *cli.Env, inputs *foreign.Inputs, strata *sheet.Grouping, opts normalize.FitOptions,
) (*pipeline.Null, triplet.Pass, error) {
	if !model.Given() {
		counts := Replayable(inputs)
		null, err := FitNull(env, counts, strata, opts)
		return null, counts, err
	}
	null, err := model.Load(env, strata)
	if err != nil {
		return nil, nil, err
	}
	if opts.Alpha0 != 0 {
		null.Model = null.Model.WithAlpha0(opts.Alpha0)
	}
	counts := CheckFeatures(inputs, inputs.Each, null.Name, pipeline.CompositionOf(null.Model))
	return null, pipeline.KeyByFirstRow(counts, strata), nil
}

// FitNull fits a model to one pass of rows, stratified if strata is not nil.
func FitNull(
	env *cli.Env, counts triplet.Pass, strata *sheet.Grouping, opts normalize.FitOptions,
) (*pipeline.Null, error) {
	opts.Groups = (*normalize.Groups)(strata)
	opts.Remark = env.Remark
	m, err := normalize.Fit(counts, opts)
	if err != nil {
		return nil, err
	}
	return pipeline.NewNull(m, strata), nil
}

// RefuseIdleStrata is an error if a sheet was given only for strata, and the model has none.
func RefuseIdleStrata(null *pipeline.Null, strata *sheet.Grouping) error {
	if strata != nil && !null.Stratified() {
		return cli.Usagef("%s: the model has no groups; drop --groups (in dm-diff, --strata), "+
			"or fit the model with it", null.Name)
	}
	return nil
}

// ReadModel reads the model file that -m names.
func ReadModel(env *cli.Env, path string) (*dmcore.Model, error) {
	if path == "" {
		return nil, cli.Usagef("a model is needed; make one with dm-fit, and pass it with -m")
	}
	env.Use("unseen")
	return cli.ReadFile(env, path, func(file *fileio.Input) (*dmcore.Model, error) {
		return dmcore.ReadModel(file.Name, file)
	})
}
