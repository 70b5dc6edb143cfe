package pca

import (
	"math"

	"dmkit/pkg/triplet"
)

// residuals describe the matrix A that is decomposed: the residuals of a regression, with a scale for each column.
type residuals struct {
	fit   *regression
	names *triplet.Labels // of the spool's features

	features []int // those that occur, which are the columns of A
	scales   []float64
	damped   bool

	squares   float64 // of A
	cancelled float64 // of the fit that was subtracted, at the same scales
	// The sums of squares of the features before and after the regression, unscaled.
	before, after float64
}

// damping is the share of the mean sum of squares that is added to each column's own before it
// is scaled. Without it the rarest features, which are all noise, would take over.
const damping = 0.5

// newResiduals describes the residuals of fit. If damped is set, a column whose sum of squares
// is v is divided by √(v + mean(v)/2).
func newResiduals(fit *regression, names *triplet.Labels, damped bool) *residuals {
	a := &residuals{fit: fit, names: names, damped: damped}
	for feature, v := range fit.residuals {
		if fit.occurs(feature) {
			a.features = append(a.features, feature)
			a.before += fit.squares[fit.terms+feature]
			a.after += v
		}
	}
	floor := damping * a.after / float64(len(a.features))
	for _, feature := range a.features {
		v := fit.residuals[feature]
		scale := 1.0
		if damped {
			scale = 1 / math.Sqrt(v+floor)
		}
		a.scales = append(a.scales, scale)
		a.squares += scale * scale * v
		a.cancelled += scale * scale * fit.fitted(feature)
	}
	return a
}

// key returns the name of a column of A.
func (a *residuals) key(col int) string { return a.names.Key(uint32(a.features[col])) }

// suitsFloat32 reports whether k components are worth trying for in float32. Fourth powers of the
// values must be within its range, and a matrix that takes one pass anyway would gain little.
func (a *residuals) suitsFloat32(k int) bool {
	const smallest, largest = 1e-6, 1e15
	return a.before > smallest && a.before < largest && a.varies() && !fitsBasis[float32](len(a.features), k)
}

// varies reports whether the regression has left more than its own rounding errors.
func (a *residuals) varies() bool { return a.after > 1e-12*a.before }

func (a *residuals) check() error {
	const largest = 1e100 // its square is still a float64
	switch {
	case !(a.before < largest):
		return errRange
	case a.damped && !a.varies():
		return errNoVariation
	}
	return nil
}
