package resid

import (
	"errors"
	"math"

	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
)

// A Value is what to write of each term.
type Value string

// The values.
const (
	Residual  Value = "residual"  // sgn(x-μ)·√|c|
	Term      Value = "term"      // c
	Clipped   Value = "clipped"   // √max(c, 0)
	Shrinkage Value = "shrinkage" // |multinomial residual| - |residual|
)

// of returns the value of a term, where sign is that of x-μ. Shrinkage is built
// from two residuals.
func (v Value) of(term, sign float64) float64 {
	switch v {
	case Term:
		return term
	case Clipped:
		return math.Sqrt(max(term, 0))
	default:
		return math.Copysign(math.Sqrt(math.Abs(term)), sign)
	}
}

// Options say what to compute.
type Options struct {
	Family      Family
	Value       Value
	Theta       Theta
	Clip        float64 // of a Pearson residual; ClipAuto is √rows
	NonzeroOnly bool
	PerNode     bool
}

// ClipAuto asks for the square root of the number of rows in the model.
const ClipAuto = -1

// declare declares the flags of Options, and returns the function that checks them.
func declare(f *cli.Flags) func() (Options, error) {
	family := cli.Choice(f, "family NAME", "the residual or transform", DM, Multinomial, Binomial, Poisson, NB, Pearson, Dirichlet, CLR, Log1p, TFIDF)
	value := cli.Choice(f, "value WHAT", "what to write", Residual, Term, Clipped, Shrinkage)
	per := cli.Choice(f, "per WHAT", "with a tree, a value for each", "branch", "node")
	theta := cli.Var(f, "theta X", 0, "the size for nb and pearson: a number, matched (alpha0 x share) or moments (default moments for nb, 100 for pearson)", ParseTheta)
	clip := cli.Var(f, "clip X", math.Inf(1), "keep Pearson residuals from -X to X; auto is the root of the number of rows", func(text string) (float64, error) {
		if text == "auto" {
			return ClipAuto, nil
		}
		return cli.Between(1e-9, math.Inf(1))(text)
	})
	nonzeroOnly := f.Bool("nonzero-only", "write no value for a count of zero, even if the family has one")

	return func() (Options, error) {
		opts := Options{*family, *value, *theta, *clip, *nonzeroOnly, *per == "node"}
		var err error
		switch family := "with --family " + string(opts.Family); {
		case opts.Family != Pearson && f.Given("clip") != "":
			err = f.Refuse(family, "clip")
		case opts.Family != NB && opts.Family != Pearson && opts.Theta != 0:
			err = f.Refuse(family, "theta")
		case opts.Family != DM && opts.Theta != ThetaMatched && f.Given("alpha0") != "":
			err = f.Refuse(family, "alpha0")
		case opts.Value == Shrinkage && opts.Family != DM, opts.Value != Residual && !opts.Family.hasTerm():
			err = cli.Usagef("there is no --value %s %s; drop one of the two", opts.Value, family)
		case opts.PerNode && opts.Family != DM && opts.Family != Multinomial:
			err = cli.Usagef("--per node adds the terms of dm or multinomial; drop it, or the --family")
		case opts.Theta == 0 && opts.Family == NB:
			opts.Theta = ThetaMoments
		case opts.Theta == 0:
			opts.Theta = 100
		}
		return opts, err
	}
}

// ParseTheta parses the value of --theta.
func ParseTheta(text string) (Theta, error) {
	switch text {
	case "moments":
		return ThetaMoments, nil
	case "matched":
		return ThetaMatched, nil
	}
	v, err := cli.Concentration(text)
	if err != nil {
		return 0, errors.New("want a positive number, inf, matched or moments")
	}
	return Theta(v), nil
}

// settle fills in what depends on the model.
func (o *Options) settle(m *dmcore.Model) error {
	if o.Clip == ClipAuto {
		o.Clip = math.Sqrt(float64(m.Size().Rows))
	}
	if o.PerNode && m.Tree == nil {
		return cli.Usagef("--per node needs a model with a tree; see dm-tree")
	}
	return nil
}
