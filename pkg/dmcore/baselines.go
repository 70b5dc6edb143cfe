package dmcore

import (
	"math"

	"dmkit/internal/base/special"
)

// maxDirichletAlpha0 caps the Dirichlet's concentration, which has no finite maximum
// if all rows are alike.
const maxDirichletAlpha0 = 1e9

// fitBaselines sets what the other families of residuals need.
func (b *block) fitBaselines() {
	b.fitThetas()
	b.DirichletAlpha0 = b.dirichletAlpha0()
}

// fitThetas sets each column's negative binomial size θ by moments. With μ = nπ,
//
//	excess = Σ(x-μ)² - Σμ = Σμ²/θ.
func (b *block) fitThetas() {
	sumNN := b.totals.sumOf(square)
	for j := range b.cols {
		col := &b.cols[j]
		pi := b.empiricalShare(j)
		sumXX := b.stats[j].counts.sumOf(square)
		sumXN := b.stats[j].cross.float()
		excess := sumXX - 2*pi*sumXN + pi*pi*sumNN - float64(col.Sum)
		col.Theta = math.Inf(1)
		if excess > 0 {
			col.Theta = pi * pi * sumNN / excess
		}
	}
}

// dirichletAlpha0 fits a Dirichlet to the rows' smoothed compositions q = (x+1)/(n+K).
// Its own composition π is that of all counts, smoothed likewise. With g = log - ψ, and
// divergence the mean of KL(π‖q) over the rows, the maximum is where
//
//	score = Σπ·g(απ) - g(α) - divergence = 0.
func (b *block) dirichletAlpha0() float64 {
	rows := float64(b.Rows)
	k := float64(len(b.cols))
	smoothedTotal := float64(b.Total) + rows*k
	share := func(j int) float64 { return (float64(b.cols[j].Sum) + rows) / smoothedTotal }

	divergence := b.totals.sumOf(func(n float64) float64 { return math.Log(n + k) }) / rows
	for j := range b.cols {
		pi := share(j)
		divergence += pi * (math.Log(pi) - b.stats[j].counts.sumOf(math.Log1p)/rows)
	}

	// For a large z, g(z) is near 1/2z, which puts the root at (K-1)/(2·divergence).
	if k == 1 || divergence*2*maxDirichletAlpha0 <= k-1 {
		return maxDirichletAlpha0
	}
	guess := math.Log((k - 1) / (2 * divergence))

	likelihood := objective{derivatives: func(logAlpha float64) derivatives {
		alpha := math.Exp(logAlpha)
		g, dg := special.LogMinusDigamma(alpha)
		d := derivatives{score: -g - divergence, curvature: -dg}
		for j := range b.cols {
			pi := share(j)
			g, dg := special.LogMinusDigamma(alpha * pi)
			d.score += pi * g
			d.curvature += pi * dg
		}
		return d
	}}
	// For any z, 1/2z < g(z) < 1/z, which keeps the root this close to the guess.
	best := likelihood.newton(bracket{lo: guess - 1, hi: guess + 2}, guess)
	return math.Exp(best.logAlpha)
}
