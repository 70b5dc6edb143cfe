package dmcore

import "math"

const (
	maxIterations = 200
	// tolerance is the distance from the maximum, in log α, at which to stop.
	tolerance = 1e-10
)

// The paper's grid of concentrations is the powers of ten between these exponents.
const (
	paperMinPower = -2.0
	paperMaxPower = 6.0
)

// derivatives are those of a log-likelihood in log α.
type derivatives struct {
	score     float64 // the first
	curvature float64 // the second
	// fresh is the denominator of the fixed-point map α·(1 + score/fresh).
	fresh float64
}

func (d derivatives) plus(e derivatives) derivatives {
	return derivatives{
		score:     d.score + e.score,
		curvature: d.curvature + e.curvature,
		fresh:     d.fresh + e.fresh,
	}
}

// fixedPointStep is the paper's update, as a step in log α.
func (d derivatives) fixedPointStep() float64 { return math.Log1p(d.score / d.fresh) }

// An objective is a smooth function of x = log α, to be maximized.
type objective struct {
	derivatives func(x float64) derivatives
	value       func(x float64) float64        // Newton's method does not need it
	trace       func(x float64, d derivatives) // sees each iterate; may be nil
}

func (o objective) report(x float64, d derivatives) {
	if o.trace != nil {
		o.trace(x, d)
	}
}

// An optimum is where a maximization stopped.
type optimum struct {
	logAlpha   float64
	curvature  float64
	iterations int
	converged  bool
}

// A bracket holds a maximum: the score is positive at lo, and not at hi.
type bracket struct{ lo, hi float64 }

// narrow moves to x the end whose score has the same sign.
func (b *bracket) narrow(x, score float64) {
	if score > 0 {
		b.lo = x
	} else {
		b.hi = x
	}
}

// converged reports whether Newton's step or the bracket is within the tolerance.
func (b *bracket) converged(d derivatives) bool {
	return math.Abs(d.score) <= -tolerance*d.curvature || b.hi-b.lo <= tolerance
}

// insideOrMidpoint returns x if it is inside the bracket, and otherwise, as for NaN, the midpoint.
func (b *bracket) insideOrMidpoint(x float64) float64 {
	if x > b.lo && x < b.hi {
		return x
	}
	return (b.lo + b.hi) / 2
}

// newton maximizes by Newton's method from x, and bisects where a step would leave b.
func (o objective) newton(b bracket, x float64) optimum {
	d := o.derivatives(x)
	for iteration := range maxIterations {
		o.report(x, d)
		b.narrow(x, d.score)
		if b.converged(d) {
			return optimum{logAlpha: x, curvature: d.curvature, iterations: iteration, converged: true}
		}
		x = b.insideOrMidpoint(x - d.score/d.curvature)
		d = o.derivatives(x)
	}
	return optimum{logAlpha: x, curvature: d.curvature, iterations: maxIterations}
}

// A mapPoint is a value of log α, with the step that the paper's map takes from it.
type mapPoint struct{ x, step float64 }

// fixedPoint maximizes by the paper's map from x, with Aitken's acceleration, and
// bisects where a step would leave b.
func (o objective) fixedPoint(b bracket, x float64) optimum {
	d := o.derivatives(x)
	value := o.value(x)
	// The last point evaluated other than x. There is none at first.
	other := mapPoint{x: math.NaN()}
	for iteration := range maxIterations {
		o.report(x, d)
		b.narrow(x, d.score)
		if b.converged(d) {
			return optimum{logAlpha: x, curvature: d.curvature, iterations: iteration, converged: true}
		}

		step := d.fixedPointStep()
		next := x + step
		if !math.IsNaN(other.x) {
			// Aitken's extrapolation: where the line through two steps reaches zero.
			next = x - step*(x-other.x)/(step-other.step)
		}
		next = b.insideOrMidpoint(next)
		nextD := o.derivatives(next)
		nextValue := o.value(next)

		overshot := (nextD.score > 0) != (d.score > 0)
		if overshot && nextValue < value {
			// Stay at x, so that the likelihood never falls. The rejected point still
			// narrows the bracket, and serves the next extrapolation.
			b = bracket{lo: min(x, next), hi: max(x, next)}
			other = mapPoint{x: next, step: nextD.fixedPointStep()}
			continue
		}
		other = mapPoint{x: x, step: step}
		x = next
		d = nextD
		value = nextValue
	}
	return optimum{logAlpha: x, curvature: d.curvature, iterations: maxIterations}
}

// plainFixedPoint iterates the map as the paper does: from the best point of its
// grid, until the likelihood hardly changes.
func (o objective) plainFixedPoint() optimum {
	const (
		relativeChange     = 1e-8 // the paper's stopping rule
		maxPlainIterations = 10000
	)
	x, value := o.bestOfPaperGrid()
	converged := false
	for iteration := 0; ; iteration++ {
		d := o.derivatives(x)
		o.report(x, d)
		if converged || iteration == maxPlainIterations {
			return optimum{logAlpha: x, curvature: d.curvature, iterations: iteration, converged: converged}
		}
		x = max(x+d.fixedPointStep(), math.Log(FloorAlpha0))
		previous := value
		value = o.value(x)
		converged = math.Abs(value-previous) <= relativeChange*math.Abs(previous)
	}
}

func (o objective) bestOfPaperGrid() (bestX, bestValue float64) {
	bestValue = math.Inf(-1)
	for power := paperMinPower; power <= paperMaxPower; power++ {
		x := power * math.Ln10
		value := o.value(x)
		if value > bestValue {
			bestX = x
			bestValue = value
		}
	}
	return bestX, bestValue
}
