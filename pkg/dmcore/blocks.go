package dmcore

import "dmkit/internal/base/special"

// A block is a Block with the statistics that its fit needs. It points into the
// model, so what the fit sets here is set there.
type block struct {
	*Block
	cols   []Col
	stats  []colStats // parallel to cols
	totals histogram
	// scale multiplies a pool's value to give this block's concentration.
	scale float64
}

// informative reports whether the likelihood depends on the concentration at all.
// That takes two columns, and a row with a total above 1.
func (b *block) informative() bool { return len(b.cols) > 1 && b.Total > b.Rows }

// empiricalShare returns column j's share of the block's counts.
func (b *block) empiricalShare(j int) float64 { return float64(b.cols[j].Sum) / float64(b.Total) }

// logLik includes the multinomial coefficient.
func (b *block) logLik(alpha float64) float64 {
	if len(b.cols) == 1 {
		return 0
	}
	sum := -b.totals.sumOf(func(n float64) float64 { return special.LogMass(alpha, 1, n) })
	for j := range b.cols {
		share := b.cols[j].Share
		sum += b.stats[j].counts.sumOf(func(x float64) float64 { return special.LogMass(alpha, share, x) })
	}
	return sum
}

// derivatives returns those of logLik in log α, at a fixed composition. Up to a constant,
//
//	logLik = Σ_entries Σ_{m<x} log(απ + m) - Σ_rows Σ_{m<n} log(α + m).
func (b *block) derivatives(alpha float64) derivatives {
	if !b.informative() {
		return derivatives{}
	}
	var entries special.UrnSums
	for j := range b.cols {
		entries = entries.Plus(1, b.stats[j].counts.urn(alpha*b.cols[j].Share))
	}
	rows := b.totals.urn(alpha)

	// On both sides Fresh + Repeat is the block's total, so the score has two equal
	// forms. The one with the smaller terms loses fewer digits to cancellation.
	score := entries.Fresh - rows.Fresh
	if rows.Repeat < rows.Fresh {
		score = rows.Repeat - entries.Repeat
	}
	return derivatives{score: score, curvature: entries.Second - rows.Second, fresh: rows.Fresh}
}
