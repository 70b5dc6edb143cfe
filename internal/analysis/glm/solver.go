package glm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/special"
)

// A solver fits one feature at a time, for one goroutine.
type solver struct {
	design *Design
	nodes  *nodes
	// beta and zt are the feature's, by the design's column.
	beta, zt []float64

	hessian           *system
	score, step       []float64 // by column
	eta, m, d         []float64 // by node
	lastChange        []float64 // by node: how far the last step moved η
	weighted, scratch []float64 // by node
}

func newSolver(d *Design, n *nodes) *solver {
	byColumn := func() []float64 { return make([]float64, d.width()) }
	byNode := func() []float64 { return make([]float64, n.len()) }
	return &solver{
		design: d, nodes: n, hessian: newSystem(d.levels, d.others),
		beta: byColumn(), zt: byColumn(), score: byColumn(), step: byColumn(),
		eta: byNode(), m: byNode(), d: byNode(),
		lastChange: byNode(), weighted: byNode(), scratch: byNode(),
	}
}

// predict sets eta from beta.
func (s *solver) predict() {
	s.nodes.z.multiply(s.eta, s.beta)
	floats.Add(s.eta, s.nodes.offsets)
}

// linearize sets m, d, the score and the factored Hessian at beta. A ridge of +Inf holds the tested column at 0.
func (s *solver) linearize(ridge float64) {
	const floor = 1e-10 // for a level without counts
	s.predict()
	special.Softplus(s.m, s.d, s.eta)
	s.hessian.reset(floor)
	copy(s.score, s.zt)
	s.nodes.z.subtractTransposed(s.score, floats.MulTo(s.weighted, s.nodes.weights, s.m))
	s.hessian.add(s.nodes.z, floats.MulTo(s.weighted, s.nodes.weights, s.d), s.scratch)
	tested := s.design.others - 1
	s.hessian.row(tested)[tested] += ridge
	if !math.IsInf(ridge, 1) {
		s.score[len(s.score)-1] -= ridge * s.beta[len(s.beta)-1]
	}
	s.hessian.factor(func(int) float64 { return 0 })
}

// solve improves beta by Newton's method, and returns the inverse Hessian's entry for the tested column.
func (s *solver) solve(ridge float64) (cov float64) {
	const (
		maxIterations = 50
		longestStep   = 2.0 // in η
		// The gain decides, and not the step, since a level without counts never stops moving.
		leastGain = 1e-7
	)
	for range maxIterations {
		s.linearize(ridge)
		copy(s.step, s.score)
		s.hessian.solve(s.step)

		s.nodes.z.multiply(s.lastChange, s.step)
		longest := longestStep
		for _, change := range s.lastChange {
			if math.Abs(change) > longest {
				longest = math.Abs(change)
			}
		}
		floats.AddScaled(s.beta, longestStep/longest, s.step)
		if floats.Dot(s.step, s.score) <= leastGain {
			break
		}
	}
	pivot := s.hessian.pivot(s.design.others - 1)
	return 1 / (pivot * pivot)
}

// solveWithoutTested fits the other columns alone. It starts from a constant, since the full fit's
// coefficients can be far off.
func (s *solver) solveWithoutTested(constant float64) {
	clear(s.beta)
	floats.AddConst(constant, s.beta[:s.design.levels])
	s.solve(math.Inf(1))
}

// addExpected adds m and d after solve. Its last step gained next to nothing, so m follows it to first order.
func (s *solver) addExpected(sums expectedSums) {
	floats.Add(sums.m, s.m)
	floats.Add(sums.m, floats.MulTo(s.scratch, s.d, s.lastChange))
	floats.Add(sums.d, s.d)
}

// denseSums returns Σm², Σw and Σw·d at beta, where w = d·(1 − leverage).
func (s *solver) denseSums(ridge float64) (mm, w, wd float64) {
	s.linearize(ridge)
	for _, span := range s.nodes.spans {
		quadratic := s.hessian.quadratic(s.nodes.patterns[span.lo], s.step[:s.design.others])
		for i := span.lo; i < span.hi; i++ {
			weight, d := s.nodes.weights[i], s.d[i]
			own := d * max(1-d*quadratic, 0)
			mm += weight * s.m[i] * s.m[i]
			w += weight * own
			wd += weight * own * d
		}
	}
	return mm, w, wd
}

// quasiLikelihood returns Σ(t·η − ∫m dη) at beta, but for what the offsets give.
func (s *solver) quasiLikelihood() float64 {
	s.predict()
	total := floats.Dot(s.beta, s.zt)
	for i, eta := range s.eta {
		total -= s.nodes.weights[i] * special.SoftplusIntegral(eta)
	}
	return total
}
