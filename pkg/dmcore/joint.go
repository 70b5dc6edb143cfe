package dmcore

import "math"

// fitShares maximizes the likelihood over the composition at a fixed α, starting
// from the current one. That problem is concave. A joint fit is the usual climb in
// log α on the resulting profile, whose curvature is that at a fixed composition
// plus gain.
//
// With A = π·∂ℓ/∂π and B = -π²·∂²ℓ/∂π² for each column, the fixed point is
// π ∝ A. Newton's Hessian is diagonal but for the rank-one constraint Σπ = 1, so
// its step (A - λπ)/B costs O(K).
func (b *block) fitShares(alpha float64, method Method) (gain float64, converged bool) {
	if math.IsInf(alpha, 1) || !b.informative() {
		for j := range b.cols {
			b.cols[j].Share = float64(b.cols[j].Sum) / float64(b.Total)
		}
		return 0, true
	}
	type column struct{ a, b float64 }
	columns := make([]column, len(b.cols))
	const patience = 5000
	for range patience {
		var sumA, pushed, stiffness, coupled, couplings float64
		for j := range b.cols {
			share := b.cols[j].Share
			urn := b.stats[j].counts.urn(alpha * share)
			c := column{urn.Fresh, urn.Fresh - urn.Slope}
			columns[j], sumA = c, sumA+c.a
			pushed, stiffness = pushed+share*c.a/c.b, stiffness+share*share/c.b
			coupled, couplings = coupled+share*urn.Slope/c.b, couplings+urn.Slope*urn.Slope/c.b
		}
		gain = couplings - coupled*coupled/stiffness
		step := func(j int) float64 { return (columns[j].a - pushed/stiffness*b.cols[j].Share) / columns[j].b }
		var longest float64
		for j := range b.cols {
			longest = max(longest, math.Abs(step(j)))
		}
		if longest <= tolerance/10 {
			return gain, true
		}

		var sum float64
		for j := range b.cols {
			share := columns[j].a / sumA
			if method == Newton && longest < 0.5 { // from afar, the fixed point is the safe step
				share = b.cols[j].Share * (1 + step(j))
			}
			b.cols[j].Share, sum = share, sum+share
		}
		for j := range b.cols {
			b.cols[j].Share /= sum
		}
	}
	return gain, false
}
