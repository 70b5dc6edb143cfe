package diff

import (
	"math"
	"slices"

	"dmkit/internal/base/buffer"
)

// A significance is the result of a test.
type significance struct{ z, p, q float64 }

var untested = significance{z: math.NaN(), p: math.NaN(), q: math.NaN()}

// fewRows is the most rows, on both sides together, that count as few replicates.
const fewRows = 30

// setZ sets each feature's z, by the test that suits the options and the number of rows
// on both sides together. It may reorder features.
func setZ(features []*feature, rows float64, opts Options) {
	if len(features) == 0 {
		return
	}
	var z func(*feature) float64
	switch {
	case opts.Variance != Feature:
		z = (*feature).contrastZ
	case rows > fewRows:
		z = (*feature).skewCorrectedZ
	case slices.ContainsFunc(features, (*feature).replicated):
		setModeratedZ(features)
		return
	default:
		opts.Notes.Addf("warning: without replicates no feature's variance is known, so all have the DM's; " +
			"read p as a ranking only")
		z = func(f *feature) float64 { return f.statistic(1) }
	}
	for _, f := range features {
		f.z = z(f)
	}
}

// contrastZ is the paper's test, with the strata weighted by their precisions:
//
//	z = Σ(contrast/variance) / √Σ(1/variance)
func (f *feature) contrastZ() float64 { return f.contrast / math.Sqrt(f.precision) }

// statistic is the difference of proportions over its standard error, where the variance
// is ratio times the DM's. It is 0 if the counts do not vary at all.
//
//	(weighted_A - weighted_B) / √(ratio·variance)
func (f *feature) statistic(ratio float64) float64 {
	if ratio > 0 {
		difference := f.sides[sideA].weighted - f.sides[sideB].weighted
		return difference / math.Sqrt(ratio*f.variance)
	}
	return 0
}

// skewCorrectedZ tests with the feature's own variance, from many rows. With unequal
// sides the statistic z is skewed, so its long tail is taken as a gamma distribution's,
// by Wilson and Hilferty's cube root:
//
//	skew      = cumulant / (ratio·variance)^(3/2)
//	corrected = 6/skew·(∛(1 + skew·z/2) - 1) + skew/6
//
// The short tail is left as it is, which is conservative, and no z grows.
func (f *feature) skewCorrectedZ() float64 {
	ratio := f.common.observed / f.common.expected
	z := f.statistic(ratio)
	skew := f.cumulant / math.Pow(ratio*f.variance, 1.5)
	inLongTail := skew*z > 0 // false for NaN too
	if !inLongTail {
		return z
	}
	// Expm1 and Log1p keep the digits of ∛(1+ε) - 1 when the skew is tiny.
	corrected := 6/skew*math.Expm1(math.Log1p(skew*z/2)/3) + skew/6
	return math.Copysign(min(math.Abs(corrected), math.Abs(z)), z)
}

// setPAndQ sets the two-sided p-values, and Benjamini and Hochberg's q-values. With ranks
// by p from 1 to m:
//
//	q = the least of p·m/rank, over this rank and all higher ones
func setPAndQ(tests []*significance) {
	type ranked struct {
		p    float64
		test *significance
	}
	byP := make([]ranked, len(tests))
	for i, t := range tests {
		t.p = math.Erfc(math.Abs(t.z) / math.Sqrt2)
		byP[i] = ranked{t.p, t}
	}
	// Positive floats are in the order of their bits.
	byP, _ = buffer.RadixSort(byP, nil, func(r *ranked) uint64 { return math.Float64bits(r.p) })
	m := float64(len(tests))
	q := 1.0
	for i, t := range slices.Backward(byP) {
		rank := float64(i + 1)
		q = min(q, t.p*m/rank)
		t.test.q = q
	}
}
