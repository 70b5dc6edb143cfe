package dmcore

import (
	"math"
	"slices"

	"dmkit/internal/base/parallel"
)

// A pool is a set of blocks whose concentrations follow from one value. Its
// likelihood is a function of x, the log of that value.
type pool struct {
	blocks []*block
	opts   *FitOptions
	prior  prior

	// The results of fit.
	estimate Estimate
	optimum  optimum
}

// A prior is a normal distribution of log α. The zero value is flat.
type prior struct{ mean, precision float64 }

func (p prior) flat() bool { return p.precision == 0 }

// blocksPerJob is the grain of parallel work on blocks.
const blocksPerJob = 128

// A poolKey is equal for the blocks that share a value.
type poolKey struct{ group, depth, node int }

// makePools puts each block in a pool. The pools are in the order of their first blocks.
func makePools(m *Model, blocks []block, opts *FitOptions) []*pool {
	var depths []int
	if opts.Pool == PoolDepth {
		depths = m.Tree.Depths()
	}
	byKey := map[poolKey]*pool{}
	var pools []*pool
	for i := range blocks {
		b := &blocks[i]
		key := b.poolKey(opts, depths)
		p := byKey[key]
		if p == nil {
			p = &pool{opts: opts}
			byKey[key] = p
			pools = append(pools, p)
		}
		p.blocks = append(p.blocks, b)
	}
	return pools
}

func (b *block) poolKey(opts *FitOptions, depths []int) poolKey {
	var key poolKey
	if opts.Alpha0 != 0 {
		return key
	}
	if opts.PerGroup {
		key.group = b.Group
	}
	switch opts.Pool {
	case PoolDepth:
		key.depth = depths[b.Node]
	case PoolNone, PoolShrink:
		key.node = int(b.Node)
	}
	return key
}

// sumOverBlocks evaluates f on every block of p, at the block's own concentration.
// The results are added in order, so that the number of threads changes nothing.
func sumOverBlocks[T float64 | derivatives](p *pool, x float64, f func(*block, float64) T, add func(T, T) T) T {
	value := math.Exp(x)
	if len(p.blocks) == 1 {
		return f(p.blocks[0], value*p.blocks[0].scale)
	}
	results := make([]T, len(p.blocks))
	parallel.Range(len(p.blocks), blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			results[i] = f(p.blocks[i], value*p.blocks[i].scale)
		}
	})
	var sum T
	for _, result := range results {
		sum = add(sum, result)
	}
	return sum
}

// logLik returns the log-likelihood at x. In a joint fit it moves the shares to their
// maximum there, as derivatives does.
func (p *pool) logLik(x float64) float64 {
	ofBlock := func(b *block, alpha float64) float64 {
		if p.opts.Joint {
			b.fitShares(alpha, p.opts.Method)
		}
		return b.logLik(alpha)
	}
	return sumOverBlocks(p, x, ofBlock, func(a, b float64) float64 { return a + b })
}

func (p *pool) logPosterior(x float64) float64 {
	if p.prior.flat() {
		return p.logLik(x) // x may be +Inf, and 0·Inf is NaN
	}
	return p.logLik(x) - p.prior.precision*square(x-p.prior.mean)/2
}

// derivatives returns those of logPosterior.
func (p *pool) derivatives(x float64) derivatives {
	ofBlock := func(b *block, alpha float64) derivatives {
		var correction float64
		if p.opts.Joint {
			correction, _ = b.fitShares(alpha, p.opts.Method)
		}
		d := b.derivatives(alpha)
		d.curvature += correction
		return d
	}
	d := sumOverBlocks(p, x, ofBlock, derivatives.plus)
	d.score -= p.prior.precision * (x - p.prior.mean)
	d.curvature -= p.prior.precision
	return d
}

func (p *pool) informative() bool { return slices.ContainsFunc(p.blocks, (*block).informative) }
