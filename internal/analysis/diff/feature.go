package diff

import (
	"math"

	"dmkit/pkg/dmcore"
)

// A Variance is the null variance that a test assumes.
type Variance string

// The variances. All but the first are for the paper's test of log mean proportions.
const (
	Feature     Variance = "feature" // the DM's, scaled to each feature's own
	DM          Variance = "dm"
	Multinomial Variance = "multinomial"
	NB          Variance = "nb"
)

// A feature adds up the comparison of one key over the strata that have it.
type feature struct {
	compared bool
	// By side: counts, the totals that they are out of, rows, and Σ(x+α0π)/(n+α0).
	counts, totals, rows, shrunk [2]float64
	shrinks                      bool // α0 is finite

	// The counts of each side, weighted by the other's share of the total, as in
	// the Mantel-Haenszel test. Their difference is the statistic.
	weighted [2]float64
	// Its variance under the DM, and its third cumulant.
	variance, cumulant float64
	// Σ(x-np)² and its DM expectation: about one common p, and about each side's own.
	common, within squares

	// The paper's contrast, times its precision, and that precision.
	contrast, precision float64

	z, p, q float64
}

type squares struct{ observed, expected, freedom float64 }

func (s *squares) add(from *sample) {
	if p := from.share(); from.n[sumRows] > 1 && p > 0 && p < 1 {
		observed, expected := from.squares()
		*s = squares{s.observed + observed, s.expected + expected, s.freedom + from.n[sumRows] - 1}
	}
}

func (f *feature) add(c *dmcore.Col, sides [2]sample, variance Variance) {
	f.compared = true
	for i := range sides {
		s := &sides[i]
		f.counts[i], f.totals[i], f.rows[i] = f.counts[i]+s.x[sumX], f.totals[i]+s.n[sumN], f.rows[i]+s.n[sumRows]
		if math.IsInf(s.alpha0, 1) {
			f.shrunk[i] += c.Share * s.n[sumRows]
		} else {
			f.shrunk[i], f.shrinks = f.shrunk[i]+s.x[sumXShrunk]+s.alpha0*c.Share*s.n[sumShrunk], true
		}
	}
	both := sides[sideA].plus(sides[sideB])
	p := both.share()
	if sides[sideA].n[sumN] == 0 || sides[sideB].n[sumN] == 0 || p == 0 || p == 1 {
		return
	}

	f.common.add(&both)
	var contrast, contrastVariance float64
	for i, sign := range [...]float64{sideA: 1, sideB: -1} {
		s := &sides[i]
		weight := 1 - s.n[sumN]/both.n[sumN]
		f.weighted[i] += weight * s.x[sumX]
		f.variance += weight * weight * p * (1 - p) * s.spread()
		f.cumulant += sign * weight * weight * weight * both.cubes() * s.spread() / both.spread()
		f.within.add(s)

		mean := s.x[sumXOverN] / s.n[sumRows]
		if mean == 0 {
			mean = min(0.5/s.n[sumN], p/2) // half a count
		}
		contrast += sign * math.Log(mean)
		contrastVariance += s.relativeVariance(p, c.Theta, variance) / (s.n[sumRows] * s.n[sumRows])
	}
	f.contrast, f.precision = f.contrast+contrast/contrastVariance, f.precision+1/contrastVariance
}

// relativeVariance returns ΣVar(x/n)/p².
func (s *sample) relativeVariance(p, theta float64, variance Variance) float64 {
	switch variance {
	case Multinomial:
		return (1 - p) / p * s.n[sumOverN]
	case NB:
		return s.n[sumOverN]/p + s.n[sumRows]/theta
	default:
		return (1 - p) / p * s.inflated(s.n[sumOverN], s.n[sumRows])
	}
}

// log2FC is the ratio of the pooled proportions. Both get the same pseudocount,
// half a count if the sides are equally deep, so its sign is that of the statistic.
func (f *feature) log2FC() float64 {
	return math.Log2((f.weighted[sideA] + 0.25) / (f.weighted[sideB] + 0.25))
}

func (f *feature) log2FCShrunk() float64 {
	if !f.shrinks || f.rows[sideA] == 0 || f.rows[sideB] == 0 {
		return 0
	}
	return math.Log2(f.shrunk[sideA] / f.rows[sideA] / (f.shrunk[sideB] / f.rows[sideB]))
}

// statistic is the difference of proportions over its standard error, where the
// variance is ratio times the DM's.
func (f *feature) statistic(ratio float64) float64 {
	if difference := f.weighted[sideA] - f.weighted[sideB]; ratio > 0 {
		return difference / math.Sqrt(ratio*f.variance)
	}
	return 0
}

// ownZ tests with the feature's own variance, from many rows. With unequal sides
// the statistic is skewed, so its long tail is taken as a gamma's, by Wilson and
// Hilferty's cube root. The short tail is left as it is, which is conservative.
func (f *feature) ownZ() float64 {
	ratio := f.common.observed / f.common.expected
	z := f.statistic(ratio)
	skew := f.cumulant / math.Pow(ratio*f.variance, 1.5)
	if !(skew*z > 0) {
		return z
	}
	corrected := 6/skew*math.Expm1(math.Log1p(skew*z/2)/3) + skew/6
	return math.Copysign(min(math.Abs(corrected), math.Abs(z)), z)
}
