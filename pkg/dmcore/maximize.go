package dmcore

import "math"

const (
	maxIterations = 200
	// tolerance is the distance from the maximum, in log α, at which to stop.
	tolerance = 1e-10
)

// A climb finds a maximum of a smooth function of log α.
type climb struct {
	slope func(logAlpha float64) slope
	value func(logAlpha float64) float64  // for the fixed point only
	visit func(logAlpha float64, s slope) // sees each iterate; may be nil
}

type summit struct {
	at, curvature float64
	iterations    int
	converged     bool
}

// fixedPointStep is the paper's update, as a step in log α.
func (s slope) fixedPointStep() float64 { return math.Log1p(s.score / s.fresh) }

// run starts at x, in a bracket whose score is positive at lo and negative at hi.
// A step that would leave the bracket bisects it instead.
func (c climb) run(method Method, lo, hi, x float64) summit {
	s := c.slope(x)
	height, otherX, other := math.NaN(), math.NaN(), slope{}
	if method == FixedPoint {
		height = c.value(x)
	}
	for iteration := range maxIterations {
		if c.visit != nil {
			c.visit(x, s)
		}
		if s.score > 0 {
			lo = x
		} else {
			hi = x
		}
		if math.Abs(s.score) <= -tolerance*s.curvature || hi-lo <= tolerance {
			return summit{x, s.curvature, iteration, true}
		}
		next := x - s.score/s.curvature
		if method == FixedPoint {
			// Aitken's extrapolation: where the line through two steps reaches zero.
			step := s.fixedPointStep()
			if next = x + step; !math.IsNaN(otherX) {
				next = x - step*(x-otherX)/(step-other.fixedPointStep())
			}
		}
		if !(next > lo && next < hi) {
			next = (lo + hi) / 2
		}
		nextSlope := c.slope(next)
		if method == FixedPoint {
			nextHeight := c.value(next)
			if overshot := (nextSlope.score > 0) != (s.score > 0); overshot && nextHeight < height {
				// Stay, so that the likelihood never falls, but learn from the miss.
				lo, hi = min(x, next), max(x, next)
				otherX, other = next, nextSlope
				continue
			}
			height = nextHeight
		}
		otherX, other, x, s = x, s, next, nextSlope
	}
	return summit{x, s.curvature, maxIterations, false}
}

// runPlain iterates the fixed point as the paper does: from the best point of its
// grid, until the likelihood changes by less than a relative 1e-8.
func (c climb) runPlain() summit {
	x, height := 0.0, math.Inf(-1)
	for power := -2.0; power <= 6; power++ {
		if h := c.value(power * math.Ln10); h > height {
			x, height = power*math.Ln10, h
		}
	}
	const patience = 10000
	for iteration, settled := 0, false; ; iteration++ {
		s := c.slope(x)
		if c.visit != nil {
			c.visit(x, s)
		}
		if settled || iteration == patience {
			return summit{x, s.curvature, iteration, settled}
		}
		x = max(x+s.fixedPointStep(), math.Log(FloorAlpha0))
		before := height
		height = c.value(x)
		settled = math.Abs(height-before) <= 1e-8*math.Abs(before)
	}
}
