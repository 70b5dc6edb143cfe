package diff

import (
	"math"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/quantile"
)

// A Reference is what a feature's change is measured against.
type Reference string

// The references.
const (
	Total  Reference = "total"  // the row's total, so that shares are compared
	Median Reference = "median" // the typical feature
)

// A shift is the log ratio of the typical feature's share in A to that in B.
type shift float64

// factors returns what each side's totals are multiplied by to undo the shift. Neither is
// below 1, so that no proportion comes to exceed 1.
func (s shift) factors() [2]float64 {
	return [2]float64{sideA: math.Exp(max(float64(s), 0)), sideB: math.Exp(max(-float64(s), 0))}
}

// A logRatio is that of a feature's shares in A and B.
type logRatio struct{ value, variance float64 }

// logRatio needs counts on both sides. The log of a noisy mean tends to be too low, and more
// so on the smaller side, so each side is corrected as if it were lognormal:
//
//	σ²    = log(1 + Var(weighted)/E(weighted)²)
//	value = log(weighted_A/weighted_B) + (σ²_A - σ²_B)/2
func (f *feature) logRatio() logRatio {
	ratio := 1.0
	if f.replicated() {
		ratio = f.within.observed / f.within.expected
	}
	var r logRatio
	for side, sign := range signs {
		own := &f.sides[side]
		variance := math.Log1p(ratio * own.variance / (f.expected * f.expected))
		r.value += sign * (math.Log(own.weighted) + variance/2)
		r.variance += variance
	}
	return r
}

// wellMeasured returns the log ratios of the more precise half of the tested features.
func wellMeasured(tested []*feature) []float64 {
	var ratios []logRatio
	for _, f := range tested {
		if f.sides[sideA].weighted > 0 && f.sides[sideB].weighted > 0 {
			ratios = append(ratios, f.logRatio())
		}
	}
	ratios, _ = buffer.RadixSort(ratios, nil, func(r *logRatio) uint64 { return math.Float64bits(r.variance) })
	count := max(len(ratios)/2, min(len(ratios), minTypical))
	values := make([]float64, count)
	for i := range values {
		values[i] = ratios[i].value
	}
	return values
}

// minTypical is the fewest features whose median is taken as known.
const minTypical = 20

// typicalShift returns the median of log ratios, or 0 if there are none. Features that
// change in one direction would pull a plain median after them, so it is taken again
// without those that stand out.
func typicalShift(ratios []float64) shift {
	const (
		rounds = 5
		reach  = 3 // in median absolute deviations: two standard deviations of a normal
	)
	if len(ratios) == 0 {
		return 0
	}
	centre := quantile.Median(ratios)
	distances := make([]float64, len(ratios))
	for range rounds {
		for i, r := range ratios {
			distances[i] = math.Abs(r - centre)
		}
		limit := reach * quantile.Median(distances)
		standsOut := func(r float64) bool { return math.Abs(r-centre) > limit }
		centre = quantile.Median(slices.DeleteFunc(slices.Clone(ratios), standsOut))
	}
	return shift(centre)
}

func (d flatStructure) applyReference(byTotal []*feature, sums *moments, opts Options) []*feature {
	ratios := wellMeasured(testedAmong(byTotal, opts))
	typical := typicalShift(ratios)
	const negligibleShift = 0.05
	if opts.Reference != Median && math.Abs(float64(typical)) < negligibleShift {
		return byTotal
	}
	byMedian := collectFeatures(sums, opts.Variance, typical)
	quiet := opts
	quiet.Notes = nil // the first test has said it all
	testFeatures(byMedian, sums, d, quiet)

	if opts.Reference != Median {
		warnOfShift(typical, byTotal, byMedian, opts.Notes)
		return byTotal
	}
	if len(ratios) < minTypical {
		opts.Notes.Addf("warning: only %d tested features have counts in both groups, which is too few "+
			"to tell what is typical; read p as a ranking only", len(ratios))
	}
	opts.Notes.Addf("measured against the typical feature, whose share in A is %.3g times that in B", typical.ratio())
	return byMedian
}

func (s shift) ratio() float64 { return math.Exp(float64(s)) }

// warnOfShift warns if a good part of the discoveries only follow the typical feature.
// The features of a row move together, so the shift has no simple standard error; but where
// the groups do not differ there are seldom any discoveries to lose.
func warnOfShift(typical shift, byTotal, byMedian []*feature, notes advice.Notes) {
	const (
		minFollowers = 5
		minShare     = 0.25 // of the discoveries
	)
	var found, followers float64
	for i, f := range byTotal {
		if f.q < level {
			found++
			if byMedian[i].p > level {
				followers++
			}
		}
	}
	if followers < max(minFollowers, minShare*found) {
		return
	}
	notes.Addf("warning: the typical feature's share in A is %.3g times that in B, and %.0f of the %.0f features "+
		"at q < %g only move with it; unless you mean to compare shares of the total, use --reference median",
		typical.ratio(), followers, found, level)
}
