package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/cli"
	"dmkit/internal/format/container"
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
	shared      *bool
	duplicates  *source.Duplicates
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
		shared: f.Bool(advice.OptionShared, "keep only the features that all inputs have"),
	}
	f.Idle("without 10x data that list the types of their features", advice.OptionFeatureType)
	f.Idle("without an .h5ad file", advice.OptionLayer)
	f.Idle("without a 10x .h5 file", advice.OptionGenome)
	f.Idle("without a MuData file", advice.OptionModality)
	f.Idle("without an input that has symbols for its features", advice.OptionNames)
	f.Idle("on a list of entries, whose repeats are added up", advice.OptionDuplicates)
	f.Idle("without several inputs of counts", advice.OptionShared)
	return in
}

// Options returns the options that the flags ask for.
func (in *InputFlags) Options(env *cli.Env) foreign.Options {
	if *in.names == byID { // which every input obeys
		env.Use(advice.OptionNames)
	}
	return foreign.Options{
		Options: source.Options{Transpose: *in.transpose, Duplicates: *in.duplicates, Observer: env},
		Shared:  *in.shared,
		Container: container.Options{
			Layer:       *in.layer,
			Genome:      *in.genome,
			Modality:    *in.modality,
			FeatureType: *in.featureType,
			Symbols:     *in.names == bySymbol,
		},
	}
}

// Open returns the operands as inputs. Call it once.
func (in *InputFlags) Open(env *cli.Env) *foreign.Inputs {
	return foreign.NewInputs(env.Operands(), in.Options(env))
}

// Replayable returns a Pass over inputs that can be run many times.
func Replayable(inputs *foreign.Inputs) triplet.Pass { return replayable(inputs, false) }

// OftenReplayed is Replayable for a Pass that will be run so often that text is worth a copy.
func OftenReplayed(inputs *foreign.Inputs) triplet.Pass { return replayable(inputs, true) }

// replayable opens nothing until its first run, since a pipe may have to wait for others to be read.
func replayable(inputs *foreign.Inputs, often bool) triplet.Pass {
	var pass triplet.Pass
	return func(newWorker func() triplet.Worker) error {
		if pass == nil {
			files, needWork, err := inputs.Files()
			if err != nil {
				return err
			}
			pass = pipeline.Replayable(inputs.Each, pipeline.Rereading{
				Files:    files,
				NeedWork: needWork,
				Often:    often,
				Reals:    inputs.Options.Reals,
				Progress: inputs.Options.Progress(),
			})
		}
		return pass(newWorker)
	}
}
