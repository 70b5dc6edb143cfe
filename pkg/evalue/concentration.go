package evalue

import (
	"math"

	"dmkit/pkg/dmcore"
)

// The alternative concentrations are the null's times these.
var alpha0Factors = [...]float64{1.0 / 64, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 2, 4}

// alternativeAlpha0 returns the kth alternative to alpha0. On a boundary, where a factor
// would change nothing, they are the powers of ten: from 1 if alpha0 is infinite, and
// from 1e-4 if it is at its floor.
func alternativeAlpha0(alpha0 float64, k int) float64 {
	const firstPowerAtFloor = -4
	switch {
	case math.IsInf(alpha0, 1):
		return math.Pow10(k)
	case alpha0 <= dmcore.FloorAlpha0:
		return math.Pow10(firstPowerAtFloor + k)
	}
	return alpha0 * alpha0Factors[k]
}

// concentrations returns the evidence for another concentration than the model's:
//
//	e = the mean over k of DM(row; alternative k, π) / DM(row; α0, π)
func concentrations(m *dmcore.Model, row *dmcore.Split) Evidence {
	var e Evidence
	for i := range row.Parts {
		p := &row.Parts[i]
		alpha0 := m.Blocks[p.Block].Alpha0
		share := func(j int) float64 { return m.Cols[p.Cols[j]].Share }
		logNull := m.LogProb(p)
		e.logNull += logNull
		for k := range e.logRatios {
			e.logRatios[k] += logProb(alternativeAlpha0(alpha0, k), p.Counts, share) - logNull
		}
	}
	e.LogE = logMean(e.logRatios[:]...)
	return e
}
