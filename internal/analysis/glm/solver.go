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

	hessian     *system
	score, step []float64 // by column
	eta, m, d   []float64 // by node
	lastChange  []float64 // by pattern: how far the last step moved η
}

func newSolver(d *Design, n *nodes) *solver {
	byColumn := func() []float64 { return make([]float64, d.width()) }
	byNode := func() []float64 { return make([]float64, n.len()) }
	return &solver{
		design: d, nodes: n, hessian: newSystem(d.levels, d.others),
		beta: byColumn(), zt: byColumn(), score: byColumn(), step: byColumn(),
		eta: byNode(), m: byNode(), d: byNode(),
		lastChange: make([]float64, len(d.patterns)),
	}
}

// predict sets eta from beta.
func (s *solver) predict() {
	levels, others := s.beta[:s.design.levels], s.beta[s.design.levels:]
	for p, span := range s.nodes.spans {
		linear := s.design.patterns[p].dot(levels, others)
		for i := span.lo; i < span.hi; i++ {
			s.eta[i] = s.nodes.offsets[i] + linear
		}
	}
}

// linearize sets m, d, the score and the factored Hessian at beta. A ridge of +Inf holds the tested column at 0.
func (s *solver) linearize(ridge float64) {
	const floor = 1e-10 // for a level without counts
	s.predict()
	special.Softplus(s.m, s.d, s.eta)
	s.hessian.reset(floor)
	copy(s.score, s.zt)
	otherScores := s.score[s.design.levels:]
	for p, span := range s.nodes.spans {
		var m, d float64
		for i := span.lo; i < span.hi; i++ {
			m += s.nodes.weights[i] * s.m[i]
			d += s.nodes.weights[i] * s.d[i]
		}
		pattern := &s.design.patterns[p]
		s.hessian.add(pattern, d)
		s.score[pattern.level] -= m
		for _, z := range pattern.entries {
			otherScores[z.column] -= m * z.value
		}
	}
	tested := s.design.others - 1
	s.hessian.row(tested)[tested] += ridge
	if !math.IsInf(ridge, 1) {
		otherScores[tested] -= ridge * s.beta[len(s.beta)-1]
	}
	s.hessian.factor(func(int) float64 { return 0 })
}

// solve improves beta by Newton's method, and returns the inverse Hessian's entry for the tested column.
func (s *solver) solve(ridge float64) (cov float64) {
	const (
		maxIterations = 50
		longestStep   = 2 // in η
		// The gain decides, and not the step, since a level without counts never stops moving.
		leastGain = 1e-7
	)
	for range maxIterations {
		s.linearize(ridge)
		copy(s.step, s.score)
		s.hessian.solve(s.step)

		levels, others := s.step[:s.design.levels], s.step[s.design.levels:]
		for p := range s.lastChange {
			s.lastChange[p] = s.design.patterns[p].dot(levels, others)
		}
		damping := min(1, longestStep/floats.Norm(s.lastChange, math.Inf(1)))
		floats.AddScaled(s.beta, damping, s.step)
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
	for p, span := range s.nodes.spans {
		change := min(max(s.lastChange[p], -1), 1)
		for i := span.lo; i < span.hi; i++ {
			sums.m[i] += s.m[i] + s.d[i]*change
			sums.d[i] += s.d[i]
		}
	}
}

// denseSums returns Σm², Σw and Σw·d at beta, where w = d·(1 − leverage).
func (s *solver) denseSums(ridge float64) (mm, w, wd float64) {
	s.linearize(ridge)
	for p, span := range s.nodes.spans {
		quadratic := s.hessian.quadratic(&s.design.patterns[p], s.step[:s.design.others])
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
	sum := floats.Dot(s.beta, s.zt)
	for i, eta := range s.eta {
		sum -= s.nodes.weights[i] * special.SoftplusIntegral(eta)
	}
	return sum
}
