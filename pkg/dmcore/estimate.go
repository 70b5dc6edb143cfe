package dmcore

import (
	"math"

	"dmkit/internal/base/parallel"
)

// fit estimates the pool's value, and sets the concentrations of its blocks. trace may be nil.
func (p *pool) fit(trace func(Iterate)) {
	switch {
	case p.opts.Alpha0 != 0:
		p.optimum = optimum{converged: true}
		p.estimate = withoutStdErr(p.opts.Alpha0, Given)
	case p.prior.flat() && !p.informative():
		p.optimum = optimum{converged: true}
		p.estimate = withoutStdErr(math.Inf(1), Uninformative)
	default:
		p.optimum = p.findOptimum(trace)
		p.estimate = p.optimum.estimate()
	}
	for _, b := range p.blocks {
		b.Estimate = p.estimate
		b.Alpha0 *= b.scale
	}
}

func withoutStdErr(alpha0 float64, status Status) Estimate {
	return Estimate{Alpha0: alpha0, StdErr: math.NaN(), Status: status}
}

// estimate returns the concentration at o, or the boundary that it lies beyond.
func (o optimum) estimate() Estimate {
	alpha := math.Exp(o.logAlpha)
	switch {
	case alpha > MaxAlpha0:
		return withoutStdErr(math.Inf(1), Infinite)
	case o.logAlpha <= math.Log(FloorAlpha0):
		return withoutStdErr(FloorAlpha0, Floor)
	}
	return Estimate{Alpha0: alpha, StdErr: 1 / math.Sqrt(-o.curvature), Status: Interior}
}

func (p *pool) findOptimum(trace func(Iterate)) optimum {
	if !p.informative() {
		// The posterior is the prior.
		return optimum{logAlpha: p.prior.mean, curvature: -p.prior.precision, converged: true}
	}
	posterior := objective{derivatives: p.derivatives, value: p.logPosterior}
	if trace != nil {
		posterior.trace = func(x float64, d derivatives) {
			trace(Iterate{Alpha0: math.Exp(x), LogLik: p.logLik(x), Score: d.score})
		}
	}
	switch p.opts.Method {
	case Moments:
		return optimum{logAlpha: math.Log(p.moments()), curvature: math.NaN(), converged: true}
	case PlainFixedPoint:
		return posterior.plainFixedPoint()
	case FixedPoint:
		return p.globalMaximum(posterior.fixedPoint)
	default:
		return p.globalMaximum(posterior.newton)
	}
}

// globalMaximum returns the highest of the local maxima that the grid brackets, and of
// the boundaries toward which the posterior rises.
func (p *pool) globalMaximum(maximize func(b bracket, start float64) optimum) optimum {
	grid := p.grid()
	scores := p.scores(grid)

	var maxima []optimum
	if scores[0] <= 0 {
		maxima = append(maxima, optimum{logAlpha: grid[0], converged: true})
	}
	for i := 1; i < len(grid); i++ {
		if scores[i-1] > 0 && scores[i] <= 0 {
			// Start at the end whose score is nearer to zero.
			start := grid[i]
			if scores[i-1] < -scores[i] {
				start = grid[i-1]
			}
			maxima = append(maxima, maximize(bracket{lo: grid[i-1], hi: grid[i]}, start))
		}
	}
	if scores[len(scores)-1] > 0 || len(maxima) == 0 {
		maxima = append(maxima, optimum{logAlpha: math.Inf(1), converged: true})
	}

	best := maxima[0]
	for _, other := range maxima[1:] {
		if p.logPosterior(other.logAlpha) > p.logPosterior(best.logAlpha) {
			best = other
		}
	}
	return best
}

// grid returns the paper's powers of ten, as logs. It extends them in coarser steps:
// down to the floor, and up to where no count is a millionth of α.
func (p *pool) grid() []float64 {
	const (
		coarseStep = 3 // in decades
		margin     = 6 // decades above the largest total
	)
	var topPower float64
	for _, b := range p.blocks {
		topPower = max(topPower, math.Log10(float64(b.Total)/b.scale)+margin)
	}
	grid := []float64{math.Log(FloorAlpha0), (paperMinPower - coarseStep) * math.Ln10}
	for power := paperMinPower; power < topPower+coarseStep; {
		grid = append(grid, power*math.Ln10)
		if power < paperMaxPower {
			power++
		} else {
			power += coarseStep
		}
	}
	return grid
}

// scores returns the score at each point of the grid.
func (p *pool) scores(grid []float64) []float64 {
	// With more columns than this, one point is enough work for a goroutine.
	const manyCols = 1 << 12
	pointsPerJob := len(grid)
	// A joint fit carries its shares from point to point, so it must take them in order.
	if len(p.blocks[0].cols) > manyCols && !p.opts.Joint {
		pointsPerJob = 1
	}
	scores := make([]float64, len(grid))
	parallel.Range(len(grid), pointsPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			scores[i] = p.derivatives(grid[i]).score
		}
	})
	return scores
}

// moments equates pearson = Σ(x-nπ)²/π with its expectation, which allows for π being
// estimated. With df = K-1 degrees of freedom, the correlation ρ = 1/(1+α), and s1, s2
// and s3 the sums of n, n² and n³ over the rows, that expectation is
//
//	df·(s1 - s2/s1) + ρ·df·((s2-s1)(1 + s2/s1²) - 2(s3-s2)/s1).
func (p *pool) moments() float64 {
	var excess float64 // of pearson over the first term
	var perRho float64 // the factor of ρ
	for _, b := range p.blocks {
		if !b.informative() || b.Rows <= 1 {
			continue
		}
		s1 := float64(b.Total)
		s2 := b.totals.sumOf(square)
		s3 := b.totals.sumOf(func(n float64) float64 { return n * n * n })
		df := float64(len(b.cols) - 1)

		pearson := -s2 // Σ(x-nπ)²/π = Σx²/π - Σn²
		for j := range b.cols {
			pearson += b.stats[j].counts.sumOf(square) / b.cols[j].Share
		}
		excess += pearson - df*(s1-s2/s1)
		perRho += df * ((s2-s1)*(1+s2/(s1*s1)) - 2*(s3-s2)/s1)
	}
	if excess <= 0 || perRho <= 0 {
		return math.Inf(1)
	}
	return max(perRho/excess-1, FloorAlpha0)
}
