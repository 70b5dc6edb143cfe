package command

import (
	"errors"
	"math"

	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
)

// A TreeReader reads the tree that a tool's flags name.
type TreeReader func(*cli.Env) (*pipeline.Leaves, error)

// Resid declares the flags that dm-resid and dm-tree resid share, and returns their
// action. readTree gives the tree to fit on, and is nil for dm-resid.
func Resid(f *cli.Flags, model ModelFlags, fit *FitFlags, readTree TreeReader) cli.Action {
	r := &residCommand{flags: f, model: model, fit: fit, readTree: readTree}
	r.family = declareFamily(f)
	r.groups = DeclareGroups(f, "to hold each row against its own group")
	r.in = DeclareInput(f)
	r.out = DeclareOutput(f).WithDigits(f)
	if readTree == nil { // branches are no features of a file
		r.out.WithInto(f)
	}
	return r.run
}

type residCommand struct {
	flags    *cli.Flags
	model    ModelFlags
	fit      *FitFlags
	readTree TreeReader
	family   *familyFlags
	groups   GroupFlags
	in       *InputFlags
	out      *OutputFlags
}

func (r *residCommand) run(env *cli.Env) error {
	opts, err := r.family.options(r.flags)
	if err != nil {
		return err
	}
	fitOpts, err := r.fitOptions()
	if err != nil {
		return err
	}
	inputs := r.in.Open(env)
	out := r.out.For(env, inputs)
	sink, err := out.Open()
	if err != nil {
		return err
	}
	strata, err := r.groups.Read(env)
	if err != nil {
		return err
	}
	if r.readTree != nil {
		leaves, err := r.readTree(env)
		if err != nil {
			return err
		}
		fitOpts.Tree = leaves.Tree
		fitOpts.TreeName = leaves.TreeName
		fitOpts.Missing = normalize.Missing(leaves.Missing)
	}

	null, counts, err := r.model.LoadOrFit(env, inputs, strata, fitOpts)
	if err != nil {
		return err
	}
	if err := RefuseIdleStrata(null, strata); err != nil {
		return err
	}
	if opts.PerNode && null.Model.Tree == nil {
		return cli.Usagef("--per node needs a model with a tree; see dm-tree")
	}
	if null.Model.Tree == nil {
		r.flags.Idle("without a tree", "per")
	}
	opts.Groups = (*normalize.Groups)(strata)
	opts.ModelName = null.Name
	opts.Unseen = normalize.Unseen(null.Unseen)
	opts.Remark = env.Remark
	warnOfDenseOutput(env, null, opts)
	out.Model = null.Model
	return pipeline.Drain(normalize.Residuals(counts, null.Model, opts), sink)
}

func (r *residCommand) fitOptions() (normalize.FitOptions, error) {
	opts, err := r.fit.Options()
	if err == nil && r.model.Given() {
		err = r.flags.Refuse("with -m, since the model is fitted already", "method", "joint", "per-group")
	}
	return normalize.FitOptions{FitOptions: opts}, err
}

func warnOfDenseOutput(env *cli.Env, null *pipeline.Null, opts normalize.Options) {
	if !opts.Family.Dense() || opts.NonzeroOnly {
		return
	}
	rows := null.Model.Size().Rows
	width := len(null.Model.Cols) / len(null.Model.Groups)
	env.Notef("warning: --family %s has a value at every zero, so a row takes up to %d lines, "+
		"and the model's %d rows about %.3g; --nonzero-only keeps the input's pattern",
		opts.Family, width, rows, float64(rows)*float64(width))
}

// familyFlags say which values to write.
type familyFlags struct {
	family      *normalize.Family
	value       *normalize.Value
	per         *string
	theta       *normalize.Theta
	clip        *float64
	nonzeroOnly *bool
}

func declareFamily(f *cli.Flags) *familyFlags {
	return &familyFlags{
		family: cli.Choice(f, "family NAME", "the residual or transform", normalize.Families()...),
		value: cli.Choice(f, "value WHAT", "what to write",
			normalize.Residual, normalize.Term, normalize.Clipped, normalize.Shrinkage),
		per: cli.Choice(f, "per WHAT", "with a tree, a value for each", "branch", "node"),
		theta: cli.Var(f, "theta X", 0, "the size for nb and pearson: a number, matched (alpha0 x share) "+
			"or moments (default moments for nb, 100 for pearson)", ParseTheta),
		clip: cli.Var(f, "clip X", 0,
			"keep Pearson residuals from -X to X; auto is the root of the number of rows", parseClip),
		nonzeroOnly: f.Bool("nonzero-only", "write no value for a count of zero, even if the family has one"),
	}
}

// options returns what the flags ask for, and refuses those that would have no effect.
func (ff *familyFlags) options(f *cli.Flags) (normalize.Options, error) {
	opts := normalize.Options{
		Family:      *ff.family,
		Value:       *ff.value,
		Theta:       *ff.theta,
		Clip:        *ff.clip,
		NonzeroOnly: *ff.nonzeroOnly,
		PerNode:     *ff.per == "node",
	}
	var idle []string
	if opts.Family != normalize.Pearson {
		idle = append(idle, "clip")
	}
	if opts.Family != normalize.Pearson && opts.Family != normalize.NB {
		idle = append(idle, "theta")
	}
	usesAlpha0 := opts.Family == normalize.DM || opts.Family == normalize.Score || opts.Theta == normalize.ThetaMatched
	if !usesAlpha0 {
		idle = append(idle, "alpha0")
		if f.Given("joint") == "" { // or else the composition depends on the concentration
			f.Idle("with --family "+string(opts.Family), "method", "per-group", "pool")
		}
	}
	withFamily := "with --family " + string(opts.Family)
	if err := f.Refuse(withFamily, idle...); err != nil {
		return opts, err
	}

	// The library knows which choices go together. Each is tried alone, to name its flag.
	if (normalize.Options{Family: opts.Family, Value: opts.Value}).Check() != nil {
		return opts, cli.Usagef("there is no --value %s %s; drop one of the two", opts.Value, withFamily)
	}
	if (normalize.Options{Family: opts.Family, PerNode: opts.PerNode}).Check() != nil {
		return opts, cli.Usagef("--per node adds the terms of dm or multinomial; drop it, or the --family")
	}
	return opts, nil
}

// ParseTheta parses the value of --theta.
func ParseTheta(text string) (normalize.Theta, error) {
	switch text {
	case "moments":
		return normalize.ThetaMoments, nil
	case "matched":
		return normalize.ThetaMatched, nil
	}
	size, err := ParseConcentration(text)
	if err != nil {
		return 0, errors.New("want a positive number, inf, matched or moments")
	}
	return normalize.Theta(size), nil
}

func parseClip(text string) (float64, error) {
	if text == "auto" {
		return normalize.ClipAuto, nil
	}
	return cli.Between(1e-9, math.Inf(1))(text)
}
