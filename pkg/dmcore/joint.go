package dmcore

import "math"

// A joint fit maximizes over the composition π at each α, which is a concave problem,
// and then maximizes that profile in log α as any other fit does. For each column let
//
//	A = π·∂ℓ/∂π      B = -π²·∂²ℓ/∂π²      C = ∂A/∂log α = A - B.
//
// The fixed point is π ∝ A. The Hessian in π is diagonal, so Newton's step under the
// constraint Σπ = 1 costs O(K). It multiplies each π by 1 + δ, where
//
//	δ = (A - λπ)/B      λ = Σ(πA/B) / Σ(π²/B).
//
// The best π moves with α, so the profile's curvature is that at a fixed π plus
//
//	correction = Σ(C²/B) - (Σ(πC/B))² / Σ(π²/B).

const (
	maxShareIterations = 5000
	// shareTolerance is the largest |δ| at which to stop. It is below the tolerance in
	// log α, whose score is computed from these shares.
	shareTolerance = tolerance / 10
	// maxNewtonDelta bounds the |δ| of a Newton step, which keeps the shares positive.
	// Farther from the maximum, the fixed point is the safe step.
	maxNewtonDelta = 0.5
)

// shareTerms are the A and B of one column.
type shareTerms struct{ a, b float64 }

// A shareSystem holds the quantities above, at one α and π.
type shareSystem struct {
	cols       []shareTerms
	sumA       float64
	lambda     float64
	correction float64
}

func (s *shareSystem) evaluate(blk *block, alpha float64) {
	var sumA, sumPiA, sumPiPi, sumPiC, sumCC float64 // all but the first are over B
	for j := range blk.cols {
		pi := blk.cols[j].Share
		urn := blk.stats[j].counts.urn(alpha * pi)
		a := urn.Fresh
		c := urn.Second
		b := a - c
		s.cols[j].a = a
		s.cols[j].b = b

		sumA += a
		sumPiA += pi * a / b
		sumPiPi += pi * pi / b
		sumPiC += pi * c / b
		sumCC += c * c / b
	}
	s.sumA = sumA
	s.lambda = sumPiA / sumPiPi
	s.correction = sumCC - sumPiC*sumPiC/sumPiPi
}

func (s *shareSystem) delta(j int, pi float64) float64 {
	return (s.cols[j].a - s.lambda*pi) / s.cols[j].b
}

// fitShares maximizes the likelihood over the block's shares at a fixed α, starting
// from the current ones. It returns the correction to the curvature.
func (b *block) fitShares(alpha float64, method Method) (correction float64, converged bool) {
	if math.IsInf(alpha, 1) || !b.informative() {
		// The likelihood is the multinomial's, whose maximum is known.
		for j := range b.cols {
			b.cols[j].Share = b.empiricalShare(j)
		}
		return 0, true
	}

	system := shareSystem{cols: make([]shareTerms, len(b.cols))}
	for range maxShareIterations {
		system.evaluate(b, alpha)
		var maxDelta float64
		for j := range b.cols {
			maxDelta = max(maxDelta, math.Abs(system.delta(j, b.cols[j].Share)))
		}
		if maxDelta <= shareTolerance {
			return system.correction, true
		}
		b.updateShares(&system, method == Newton && maxDelta < maxNewtonDelta)
	}
	return system.correction, false
}

// updateShares takes one step, Newton's or the fixed point's.
func (b *block) updateShares(system *shareSystem, newton bool) {
	var sum float64
	for j := range b.cols {
		col := &b.cols[j]
		if newton {
			col.Share *= 1 + system.delta(j, col.Share)
		} else {
			col.Share = system.cols[j].a / system.sumA
		}
		sum += col.Share
	}
	// Both steps keep the sum at 1, but for rounding.
	for j := range b.cols {
		b.cols[j].Share /= sum
	}
}
