package normalize

import (
	"slices"

	"dmkit/pkg/dmcore"
)

// A Family is a null model, or a transform, to compare with. docs/method.md has the formulas.
type Family string

// The families. Those marked dense have a value at a count of zero too.
const (
	DM          Family = "dm"          // Dirichlet-multinomial deviance; the default
	Multinomial Family = "multinomial" // multinomial deviance
	Binomial    Family = "binomial"    // binomial deviance; dense
	Poisson     Family = "poisson"     // Poisson deviance; dense
	NB          Family = "nb"          // negative binomial deviance; dense
	Pearson     Family = "pearson"     // negative binomial Pearson residual; dense
	Dirichlet   Family = "dirichlet"   // Dirichlet deviance of smoothed shares; dense
	CLR         Family = "clr"         // centred log ratio of x+1; dense
	Log1p       Family = "log1p"       // log(1+x)
	TFIDF       Family = "tfidf"       // share of the row, times log(1 + rows/rows with the feature)
	Score       Family = "score"       // the Dirichlet-multinomial's score, which is 0 on average at any depth; dense
)

// Families returns all of them, with the default first.
func Families() []Family {
	return []Family{DM, Multinomial, Binomial, Poisson, NB, Pearson, Dirichlet, CLR, Log1p, TFIDF, Score}
}

// Dense reports whether the family has a value at a count of zero. Its rows then have
// an entry for every feature of the model, unless [Options.NonzeroOnly] is set.
func (f Family) Dense() bool {
	switch f {
	case "", DM, Multinomial, Log1p, TFIDF:
		return false
	default:
		return true
	}
}

// usesKernel reports whether a [dmcore.Kernel] computes the family. The others are baselines.
func (f Family) usesKernel() bool { return f == DM || f == Multinomial }

// offers reports whether the family has a value. All have a residual, but only a deviance has terms.
func (f Family) offers(v Value) bool {
	switch v {
	case Residual:
		return true
	case Shrinkage:
		return f == DM
	}
	return !slices.Contains([]Family{Pearson, CLR, Log1p, TFIDF, Score}, f)
}

// A Theta is the negative binomial's size: a positive number, +Inf for the Poisson, or
// one of the constants.
type Theta float64

// The sizes that come from the model.
const (
	ThetaMoments Theta = -1 // each feature's own
	ThetaMatched Theta = -2 // α0·π
)

// pearsonTheta is the size that analytic Pearson residuals usually take.
const pearsonTheta Theta = 100

// Of returns the size of one of m's columns.
func (t Theta) Of(m *dmcore.Model, c *dmcore.Col) float64 {
	switch t {
	case ThetaMoments:
		return c.Theta
	case ThetaMatched:
		return m.Blocks[c.Block].Alpha0 * c.Share
	}
	return float64(t)
}
