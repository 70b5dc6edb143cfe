package command

import (
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// The values of --names.
const (
	byID     = "id"
	bySymbol = "symbol"
)

// InputFlags are the flags of reading rows.
type InputFlags struct {
	transpose   *bool
	featureType *string
	layer       *string
	genome      *string
	modality    *string
	names       *string
	duplicates  *source.Duplicates

	seen []seenInput // by Witness
}

// DeclareInput declares --transpose, and the flags that choose a matrix and its names.
func DeclareInput(f *cli.Flags) *InputFlags {
	in := &InputFlags{
		transpose: f.Bool("transpose", "swap the rows and columns of the input"),
		featureType: f.String("feature-type TYPE",
			"the features to take from 10x data or AnnData, or all (default Gene Expression, for 10x)"),
		layer:    f.String("layer NAME", "the matrix of an .h5ad file: a layer, or raw (default X)"),
		genome:   f.String("genome NAME", "the genome to take from a 10x .h5 file"),
		modality: f.String("modality NAME", "the modality to take from a MuData file"),
		names:    cli.Choice(f, "names KIND", "what to call features that have both kinds of name", byID, bySymbol),
		duplicates: cli.Choice(f, "duplicates WHAT", "what to do with a repeated name; rename adds -1, -2",
			source.DuplicatesError, source.DuplicatesRename, source.DuplicatesSum),
	}
	f.Idle("without 10x data that list the types of their features", advice.OptionFeatureType)
	f.Idle("without an .h5ad file", advice.OptionLayer)
	f.Idle("without a 10x .h5 file", advice.OptionGenome)
	f.Idle("without a MuData file", advice.OptionModality)
	f.Idle("without an input that has symbols for its features", advice.OptionNames)
	f.Idle("on a list of entries, whose repeats are added up", advice.OptionDuplicates)
	return in
}

// Options returns the options that the flags ask for.
func (in *InputFlags) Options(env *cli.Env) source.Options {
	if *in.names == byID { // which every input obeys
		env.Use(advice.OptionNames)
	}
	return source.Options{
		Options: triplet.Options{
			Transpose:   *in.transpose,
			FeatureType: *in.featureType,
			Symbols:     *in.names == bySymbol,
			Remark:      env.Remark,
			Used:        env.Use,
			Watch:       env.Watch,
		},
		Layer:      *in.layer,
		Genome:     *in.genome,
		Modality:   *in.modality,
		Duplicates: *in.duplicates,
		Progress:   env.Progress,
	}
}

// chooseAlike makes opts choose the same features of the file at path as of the input, by the same names.
func (in *InputFlags) chooseAlike(env *cli.Env, path string, opts *source.Options) {
	opts.FeatureType = *in.featureType
	opts.Symbols = *in.names == bySymbol
	opts.Genome = *in.genome
	opts.Modality = *in.modality
	// Only raw has a shape of its own, so the file need not have any other layer.
	if *in.layer == "raw" && foreign.IsContainerAt(path) || slices.Contains(env.Args, path) {
		opts.Layer = *in.layer
	}
	opts.Used = func(option string) {
		if slices.Contains(choices, option) {
			env.Use(option)
		}
	}
}

// choices are the options that chooseAlike passes on.
var choices = []string{
	advice.OptionFeatureType, advice.OptionNames, advice.OptionGenome, advice.OptionModality, advice.OptionLayer,
}

// Once returns a Pass over the operands, to be run once.
func (in *InputFlags) Once(env *cli.Env) triplet.Pass { return in.Read(env, in.Options(env)) }

// Read returns a Pass over the operands, which opens them each time that it runs.
func (in *InputFlags) Read(env *cli.Env, opts source.Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		rows := &foreign.Rows{Paths: env.Args, Opts: opts, Opened: in.Witness}
		if in.seen != nil { // a container has made its remarks
			rows.Opts.Remark = nil
			in.seen = nil
		}
		return rows.Each(newWorker)
	}
}

// readOn is Once if the first operand is already open.
func (in *InputFlags) readOn(env *cli.Env, first *fileio.Input) triplet.Pass {
	rows := &foreign.Rows{Paths: env.Args, Opts: in.Options(env), First: first, Opened: in.Witness}
	return rows.Each
}

// ReadBeside returns a Pass, to be run once, over a file that is not among the operands.
func ReadBeside(path string, opts source.Options) triplet.Pass {
	ignore := func(_, _ string, _ *source.Matrix) error { return nil }
	rows := &foreign.Rows{Paths: []string{path}, Opts: opts, Opened: ignore}
	return rows.Each
}

// Replayable returns a Pass over the operands that can be run many times. Pipes are
// spooled, and so are containers that take a sort.
func (in *InputFlags) Replayable(env *cli.Env) triplet.Pass {
	opts := in.Options(env)
	rereadable := pipeline.CanReread(env.Args)
	switch {
	case rereadable && !slices.ContainsFunc(env.Args, foreign.IsContainerAt):
		return pipeline.Replayable(env.Args, opts.Options, env.Progress)
	case foreign.ReadsInPlace(env.Args, opts):
		return in.Read(env, opts)
	}
	spool := &pipeline.Spool{Source: in.Read(env, opts), Rereadable: rereadable, Progress: env.Progress}
	return spool.Each
}
