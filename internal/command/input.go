package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// InputFlags are the flags of reading rows.
type InputFlags struct {
	transpose   *bool
	featureType *string
}

// DeclareInput declares --transpose and --feature-type.
func DeclareInput(f *cli.Flags) *InputFlags {
	in := &InputFlags{
		transpose: f.Bool("transpose", "swap the rows and columns of the input"),
		featureType: f.String("feature-type TYPE",
			"the features to take from 10x data, or all (default Gene Expression)"),
	}
	f.Idle("without 10x data that list the types of their features", advice.OptionFeatureType)
	return in
}

// Options returns the options that the flags ask for.
func (in *InputFlags) Options(env *cli.Env) triplet.Options {
	return triplet.Options{
		Transpose:   *in.transpose,
		FeatureType: *in.featureType,
		Remark:      env.Remark,
		Used:        env.Use,
		Watch:       env.Watch,
	}
}

// Once returns a Pass over the operands, to be run once.
func (in *InputFlags) Once(env *cli.Env) triplet.Pass {
	return pipeline.Read(env.Args, in.Options(env))
}

// Replayable returns a Pass over the operands that can be run many times.
func (in *InputFlags) Replayable(env *cli.Env) triplet.Pass {
	return pipeline.Replayable(env.Args, in.Options(env), env.Progress)
}
