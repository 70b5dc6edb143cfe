package command

import (
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
)

// An Origin is what the input says of its rows and columns, besides their counts.
type Origin struct {
	// Obs annotates the rows, and Var the columns. Each is nil if the input has none.
	Obs, Var *source.Annotations
}

// A seenInput is an operand whose annotations can be had after it was read.
type seenInput struct {
	prefix string
	read   func() (Origin, error)
}

// Witness is the [foreign.Witness] that makes an input known to Origin.
func (in *InputFlags) Witness(path, prefix string, input *source.Matrix) error {
	opts := input.Opts
	read := func() (Origin, error) { return originAt(path, opts) }
	if fileio.IsStream(path) { // now or never; but a fault matters only to a tool that asks
		origin, err := originOf(input)
		read = func() (Origin, error) { return origin, err }
	}
	in.seen = append(in.seen, seenInput{prefix, read})
	return nil
}

// Origin returns the annotations of all operands together. Those of a pipe are there once it has been read.
func (in *InputFlags) Origin(env *cli.Env) (*Origin, error) {
	inputs := in.seen
	if inputs == nil {
		for _, path := range env.Args {
			inputs = append(inputs, seenInput{read: func() (Origin, error) { return originAt(path, in.Options(env)) }})
		}
	}
	var rows, cols []*source.Annotations
	for _, input := range inputs {
		origin, err := input.read()
		if err != nil {
			return nil, err
		}
		if *in.transpose {
			origin.Obs, origin.Var = origin.Var, origin.Obs
		}
		if origin.Obs != nil {
			rows = append(rows, withPrefix(*origin.Obs, input.prefix))
		}
		if origin.Var != nil {
			cols = append(cols, origin.Var)
		}
	}
	return &Origin{Obs: foreign.JoinAnnotations(rows), Var: foreign.JoinAnnotations(cols)}, nil
}

func withPrefix(a source.Annotations, prefix string) *source.Annotations {
	a.Keys = slices.Clone(a.Keys)
	for i, key := range a.Keys {
		a.Keys[i] = prefix + key
	}
	return &a
}

// originAt opens path again, if it is of a kind that has annotations.
func originAt(path string, opts source.Options) (Origin, error) {
	if fileio.IsStream(path) {
		return Origin{}, nil
	}
	named, err := fileio.FindNamedMatrix(path, true)
	if err != nil || named == nil && !foreign.IsContainerAt(path) {
		return Origin{}, err
	}
	input, err := foreign.Open(path, foreign.Quiet(opts))
	if err != nil {
		return Origin{}, err
	}
	defer input.Close()
	return originOf(input)
}

func originOf(input *source.Matrix) (origin Origin, err error) {
	if input.Annotations != nil {
		origin.Obs, err = input.Annotations()
		if err != nil {
			return Origin{}, err
		}
	}
	if input.FeatureAnnotations != nil {
		origin.Var, err = input.FeatureAnnotations()
	}
	return origin, err
}
