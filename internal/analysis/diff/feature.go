package diff

import (
	"math"
	"slices"

	"dmkit/internal/analysis/glm"
	"dmkit/pkg/dmcore"
)

// A feature adds up the comparison of one of the model's keys over the strata that have it, and rows of both sides.
type feature struct {
	key     uint32
	sides   [2]sideTotals
	shrinks bool // α0 is finite in some stratum

	// The variance of weighted_A - weighted_B under the DM, and its third cumulant.
	variance float64
	cumulant float64
	expected float64 // either side's weighted, if they do not differ

	common sumOfSquares // about one p for both sides
	within sumOfSquares // about each side's own p

	// For the paper's test: Σ(contrast/variance) and Σ(1/variance).
	contrast  float64
	precision float64

	hasSlope bool        // the sides are only the low and the high values of a number
	fit      *glm.Result // nil unless the test is GLM

	significance // which stays NaN if the feature is not tested
}

// sideTotals are a feature's sums on one side, over all strata.
type sideTotals struct {
	counts float64 // Σx
	totals float64 // Σn
	rows   float64
	shrunk float64 // Σ(x + α0·π)/(n + α0)
	// weighted is Σx with each stratum weighted by the other side's share of its total,
	// as in the Mantel-Haenszel test.
	weighted float64
	variance float64 // of weighted, under the DM
}

func (t *sideTotals) share() float64 { return t.counts / t.totals }

// add takes this side's rows of one stratum, where the model's share is pi.
func (t *sideTotals) add(s *sample, pi float64) {
	t.counts += s.x
	t.totals += s.unscaled
	t.rows += s.rows
	if math.IsInf(s.alpha0, 1) {
		t.shrunk += pi * s.rows
		return
	}
	t.shrunk += s.xShrunk
	t.shrunk += s.alpha0 * pi * s.oneShrunk
}

// A sumOfSquares adds up Σ(x - np)² over samples, each about its own p.
type sumOfSquares struct {
	observed float64
	expected float64 // under the DM
	df       float64 // degrees of freedom
}

// add takes a sample, unless that can show no variance.
func (ss *sumOfSquares) add(s *sample) {
	if s.rows <= 1 || !s.varies() {
		return
	}
	ss.observed += s.squares()
	ss.expected += s.expectedSquares()
	ss.df += s.rows - 1
}

// collectFeatures returns the features in the order of the model's keys. A tree's root
// is left out, and so is an only child, since neither has a share to compare.
func collectFeatures(sums *moments, variance Variance, undone shift) []*feature {
	m := sums.model
	byKey := make([]*feature, m.Keys().Len())
	all := make([]feature, len(byKey))
	factors := undone.factors()
	for col := range m.Cols {
		c := &m.Cols[col]
		if !m.Splits(&m.Blocks[c.Block]) {
			continue
		}
		if byKey[c.Key] == nil {
			all[c.Key] = feature{key: c.Key, significance: untested}
			byKey[c.Key] = &all[c.Key]
		}
		if sums.shared[m.Blocks[c.Block].Group] {
			s := sums.stratum(col, factors)
			byKey[c.Key].add(c, &s, variance)
		}
	}
	return slices.DeleteFunc(byKey, func(f *feature) bool { return f == nil })
}

// add takes one stratum, in which the feature is the model's column c.
func (f *feature) add(c *dmcore.Col, s *stratum, variance Variance) {
	for side := range s.sides {
		f.sides[side].add(&s.sides[side], c.Share)
	}
	if !math.IsInf(s.both.alpha0, 1) {
		f.shrinks = true
	}
	if !s.comparable() {
		return
	}
	f.common.add(&s.both)
	for side := range s.sides {
		f.within.add(&s.sides[side])
	}
	f.addDifference(s)
	if variance != Feature {
		f.addContrast(s, c.Theta, variance)
	}
}

// signs are those of the sides in a difference, so that positive means higher in A.
var signs = [2]float64{sideA: 1, sideB: -1}

// addDifference adds a stratum to the difference of proportions. With p from both sides,
// each side adds:
//
//	weight   = 1 - Σn / Σn of both
//	weighted = weight·Σx
//	variance = weight²·p(1-p)·spread
//	cumulant = ±weight³·(cubes of both)·spread / (spread of both)
func (f *feature) addDifference(s *stratum) {
	p := s.both.share()
	f.expected += p * s.sides[sideA].n * s.sides[sideB].n / s.both.n
	for side, sign := range signs {
		own := &s.sides[side]
		weight := 1 - own.n/s.both.n
		f.sides[side].weighted += weight * own.x
		variance := weight * weight * p * (1 - p) * own.spread()
		f.sides[side].variance += variance
		f.variance += variance
		f.cumulant += sign * weight * weight * weight * s.both.cubes() * own.spread() / s.both.spread()
	}
}

// addContrast adds a stratum to the paper's test. Its variance is by the delta method:
//
//	mean     = Σ(x/n) / rows
//	contrast = log mean_A - log mean_B
//	variance = the sum over the sides of ΣVar(x/n) / (p·rows)²
func (f *feature) addContrast(s *stratum, theta float64, assumed Variance) {
	p := s.both.share()
	var contrast, variance float64
	for side, sign := range signs {
		own := &s.sides[side]
		mean := own.xOverN / own.rows
		if mean == 0 {
			// Half a count keeps the log finite. It is held below p, so that a
			// side with no counts does not come out above the pooled proportion.
			mean = min(0.5/own.n, p/2)
		}
		contrast += sign * math.Log(mean)
		variance += own.relativeVariance(p, theta, assumed) / (own.rows * own.rows)
	}
	f.contrast += contrast / variance
	f.precision += 1 / variance
}

// testable reports whether the sides could be compared in some stratum.
func (f *feature) testable() bool { return f.variance > 0 }

// replicated reports whether the rows of some side give an estimate of the variance.
func (f *feature) replicated() bool { return f.within.df > 0 }

func (f *feature) abundance() float64 { return f.sides[sideA].counts + f.sides[sideB].counts }

// log2FC is the regression's, or else the log ratio
// of the pooled proportions. Both sides get the same pseudocount,
// so it is finite and has the sign of the statistic.
//
//	log2((weighted_A + pseudocount) / (weighted_B + pseudocount))
func (f *feature) log2FC() float64 {
	if f.fit != nil {
		return f.fit.Log2FC
	}
	const pseudocount = 0.25 // half a count, at the weight 1/2 of equally deep sides
	return math.Log2((f.sides[sideA].weighted + pseudocount) / (f.sides[sideB].weighted + pseudocount))
}

// log2FCShrunk is the paper's fold change: the log ratio of the sides' means of
// (x + α0·π)/(n + α0).
func (f *feature) log2FCShrunk() float64 {
	if f.hasSlope {
		return math.NaN()
	}
	a, b := &f.sides[sideA], &f.sides[sideB]
	if !f.shrinks || a.rows == 0 || b.rows == 0 {
		return 0
	}
	return math.Log2((a.shrunk / a.rows) / (b.shrunk / b.rows))
}
