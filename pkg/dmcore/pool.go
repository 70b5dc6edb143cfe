package dmcore

import (
	"math"

	"dmkit/internal/base/parallel"
)

// A pool is a set of blocks whose concentrations follow from one value.
type pool struct {
	blocks []*block
	opts   *FitOptions
	prior  prior

	estimate Estimate
	summit   summit
}

// A prior is a normal distribution of log α. The zero value is flat.
type prior struct{ mean, precision float64 }

// blocksPerJob is the grain of parallel work on blocks.
const blocksPerJob = 128

// each evaluates f on every block, at the block's own concentration. The results
// are added in order, so that the number of threads changes nothing.
func (p *pool) each(value float64, f func(b *block, alpha float64) slope) (sum slope) {
	if len(p.blocks) == 1 {
		return f(p.blocks[0], value*p.blocks[0].scale)
	}
	results := make([]slope, len(p.blocks))
	parallel.Range(len(p.blocks), blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			results[i] = f(p.blocks[i], value*p.blocks[i].scale)
		}
	})
	for _, r := range results {
		sum = slope{sum.score + r.score, sum.curvature + r.curvature, sum.fresh + r.fresh}
	}
	return sum
}

func (p *pool) slope(logValue float64) slope {
	s := p.each(math.Exp(logValue), func(b *block, alpha float64) slope {
		var gain float64
		if p.opts.Joint {
			gain, _ = b.fitShares(alpha, p.opts.Method)
		}
		s := b.slope(alpha)
		s.curvature += gain
		return s
	})
	s.score -= p.prior.precision * (logValue - p.prior.mean)
	s.curvature -= p.prior.precision
	return s
}

func (p *pool) logLik(logValue float64) float64 {
	return p.each(math.Exp(logValue), func(b *block, alpha float64) slope {
		if p.opts.Joint {
			b.fitShares(alpha, p.opts.Method)
		}
		return slope{score: b.logLik(alpha)}
	}).score
}

func (p *pool) logPosterior(logValue float64) float64 {
	if p.prior.precision == 0 {
		return p.logLik(logValue)
	}
	return p.logLik(logValue) - p.prior.precision*square(logValue-p.prior.mean)/2
}

func (p *pool) informative() bool {
	for _, b := range p.blocks {
		if b.informative() {
			return true
		}
	}
	return false
}

// fit sets the pool's estimate. trace may be nil.
func (p *pool) fit(trace func(Iterate)) {
	p.summit = summit{curvature: math.NaN(), converged: true}
	c := climb{slope: p.slope, value: p.logPosterior}
	if trace != nil {
		c.visit = func(x float64, s slope) { trace(Iterate{math.Exp(x), p.logLik(x), s.score}) }
	}
	switch informative := p.informative(); {
	case p.opts.Alpha0 != 0:
		p.estimate = Estimate{p.opts.Alpha0, math.NaN(), Given}
		return
	case !informative && p.prior.precision == 0:
		p.estimate = Estimate{math.Inf(1), math.NaN(), Uninformative}
		return
	case !informative:
		p.summit.at, p.summit.curvature = p.prior.mean, -p.prior.precision
	case p.opts.Method == Moments:
		p.summit.at = math.Log(p.moments())
	case p.opts.Method == PlainFixedPoint:
		p.summit = c.runPlain()
	default:
		p.summit = p.maximize(c)
	}

	switch alpha := math.Exp(p.summit.at); {
	case alpha > MaxAlpha0:
		p.estimate = Estimate{math.Inf(1), math.NaN(), Infinite}
	case p.summit.at <= math.Log(FloorAlpha0):
		p.estimate = Estimate{FloorAlpha0, math.NaN(), Floor}
	default:
		p.estimate = Estimate{alpha, 1 / math.Sqrt(-p.summit.curvature), Interior}
	}
}

// grid returns the paper's powers of ten from 0.01 to 1e6, as logs. It extends
// them down to the floor, and up to where no count is a millionth of α.
func (p *pool) grid() []float64 {
	var top float64
	for _, b := range p.blocks {
		top = max(top, math.Log10(float64(b.Total)/b.scale)+6)
	}
	grid := []float64{math.Log(FloorAlpha0), -5 * math.Ln10}
	for power := -2.0; power < top+3; power++ {
		if grid = append(grid, power*math.Ln10); power >= 6 {
			power += 2
		}
	}
	return grid
}

// maximize climbs every maximum that the grid brackets, and takes the highest of
// them and the boundaries.
func (p *pool) maximize(c climb) summit {
	grid := p.grid()
	scores, grain := make([]float64, len(grid)), len(grid)
	if len(p.blocks[0].cols) > 1<<12 && !p.opts.Joint { // a joint fit carries its shares from point to point
		grain = 1
	}
	parallel.Range(len(grid), grain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			scores[i] = p.slope(grid[i]).score
		}
	})
	var summits []summit
	var before float64
	for i, x := range grid {
		score := scores[i]
		switch {
		case i == 0 && score <= 0:
			summits = append(summits, summit{at: x, converged: true})
		case before > 0 && score <= 0:
			start := x
			if before < -score {
				start = grid[i-1]
			}
			summits = append(summits, c.run(p.opts.Method, grid[i-1], x, start))
		}
		before = score
	}
	if before > 0 || len(summits) == 0 {
		summits = append(summits, summit{at: math.Inf(1), converged: true})
	}
	best := summits[0]
	for _, s := range summits[1:] {
		if p.logPosterior(s.at) > p.logPosterior(best.at) {
			best = s
		}
	}
	return best
}

// moments equates Σ(x-nπ)²/π with its expectation, which is linear in the
// correlation ρ = 1/(1+α) and allows for π being estimated.
func (p *pool) moments() float64 {
	var excess, perRho float64
	for _, b := range p.blocks {
		s1, s2 := float64(b.Total), b.totals.sumOf(square)
		s3 := b.totals.sumOf(func(n float64) float64 { return n * n * n })
		observed, freedom := -s2, float64(len(b.cols)-1)
		for j := range b.cols {
			observed += b.stats[j].counts.sumOf(square) / b.cols[j].Share
		}
		if b.informative() && b.Rows > 1 {
			excess += observed - freedom*(s1-s2/s1)
			perRho += freedom * ((s2-s1)*(1+s2/(s1*s1)) - 2*(s3-s2)/s1)
		}
	}
	if excess <= 0 || perRho <= 0 {
		return math.Inf(1)
	}
	return max(perRho/excess-1, FloorAlpha0)
}
