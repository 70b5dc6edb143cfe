package dmcore

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/parallel"
)

// A Method is a way to estimate a concentration.
type Method string

// The methods.
const (
	Newton     Method = "newton"      // bracketed Newton in log α0
	FixedPoint Method = "fixed-point" // the paper's map, accelerated; it reaches the same maximum
	Moments    Method = "moments"     // closed form, from the Pearson statistic
	// PlainFixedPoint is the paper's recipe as written, which stops short of the maximum.
	PlainFixedPoint Method = "plain-fixed-point"
)

// A Pool says which nodes of a tree share a concentration.
type Pool string

// The pools.
const (
	PoolNone   Pool = "none"   // each node has its own
	PoolDepth  Pool = "depth"  // one for each depth
	PoolGlobal Pool = "global" // one for all
	PoolTied   Pool = "tied"   // ρ × the node's share of all counts, which is the flat model
	PoolShrink Pool = "shrink" // each its own, under a prior that is fitted to all
)

// FitOptions say how to fit. The zero value is Newton's method at the empirical
// composition.
type FitOptions struct {
	Method Method
	Pool   Pool
	// Joint fits the composition too.
	Joint bool
	// PerGroup gives each group of rows concentrations of its own.
	PerGroup bool
	// Alpha0, if not zero, is taken for every block instead of an estimate.
	Alpha0 float64
	// Trace sees the iterates of each concentration, numbered from 0, in order.
	Trace func(concentration int, it Iterate)
}

// An Iterate is one step of a fit. Score is the derivative in log Alpha0.
type Iterate struct{ Alpha0, LogLik, Score float64 }

// Check reports options that are unknown or do not go together.
func (o *FitOptions) Check() error {
	method, pooling := cmp.Or(o.Method, Newton), cmp.Or(o.Pool, PoolNone)
	switch {
	case !slices.Contains([]Method{Newton, FixedPoint, Moments, PlainFixedPoint}, method):
		return fmt.Errorf("unknown method %q", method)
	case !slices.Contains([]Pool{PoolNone, PoolDepth, PoolGlobal, PoolTied, PoolShrink}, pooling):
		return fmt.Errorf("unknown pool %q", pooling)
	case o.Alpha0 != 0 && (o.Alpha0 < FloorAlpha0 || !validAlpha0(o.Alpha0)):
		return fmt.Errorf("the concentration %g is not from %g to %g, or inf", o.Alpha0, FloorAlpha0, MaxAlpha0)
	case o.Alpha0 != 0 && pooling != PoolNone:
		return errors.New("a given concentration sets every node, and leaves nothing to pool; drop one of the two")
	case method == Moments && (o.Joint || pooling == PoolTied):
		return errors.New("moments cannot make a joint or a tied fit; use newton")
	case pooling == PoolShrink && method != Newton:
		return errors.New("shrunk concentrations are fitted by newton only; drop the method")
	}
	return nil
}

// ErrNoCounts is the error of a fit to no rows.
var ErrNoCounts = errors.New("there are no counts to fit; check that the input is not empty, and that the step before it succeeded")

// Fit estimates a model. The result depends on s and opts alone.
func Fit(s *Stats, opts FitOptions) (*Model, error) {
	m, blocks, err := prepare(s, &opts)
	if err != nil {
		return nil, err
	}
	pools := makePools(m, blocks, &opts)
	if opts.Pool == PoolShrink {
		setPriors(m, pools)
	}
	if opts.Trace != nil {
		for i, p := range pools {
			p.fit(func(it Iterate) { opts.Trace(i, it) })
		}
	} else {
		parallel.Range(len(pools), 1+len(pools)/blocksPerJob, func(lo, hi int) {
			for _, p := range pools[lo:hi] {
				p.fit(nil)
			}
		})
	}

	m.Fit = FitReport{opts.Method, opts.Pool, opts.Joint, opts.PerGroup, pools[0].estimate, 0, true}
	if len(pools) > 1 {
		m.Fit.Shared = Estimate{Alpha0: math.NaN(), StdErr: math.NaN()}
	}
	for _, p := range pools {
		m.Fit.Iterations, m.Fit.Converged = max(m.Fit.Iterations, p.summit.iterations), m.Fit.Converged && p.summit.converged
		for _, b := range p.blocks {
			b.Estimate = p.estimate
			b.Alpha0 *= b.scale
		}
	}
	unsettled := make([]bool, len(blocks))
	parallel.Range(len(blocks), 1+len(blocks)/blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			b := &blocks[i]
			if opts.Joint {
				_, converged := b.fitShares(b.Alpha0, opts.Method)
				unsettled[i] = !converged
			}
			b.LogLik = b.logLik(b.Alpha0)
			b.fitBaselines()
		}
	})
	m.Fit.Converged = m.Fit.Converged && !slices.Contains(unsettled, true)
	return m, nil
}

// Profile returns the log-likelihood at each of the given values, taken as the
// concentration of every block, or as ρ if opts ties them.
func Profile(s *Stats, opts FitOptions, values []float64) ([]float64, error) {
	_, blocks, err := prepare(s, &opts)
	if err != nil {
		return nil, err
	}
	all := pool{opts: &opts}
	for i := range blocks {
		all.blocks = append(all.blocks, &blocks[i])
	}
	logLiks := make([]float64, len(values))
	for i, value := range values {
		logLiks[i] = all.logLik(math.Log(value))
	}
	return logLiks, nil
}

// prepare fills in the defaults of opts and lays out the blocks.
func prepare(s *Stats, opts *FitOptions) (*Model, []block, error) {
	if err := opts.Check(); err != nil {
		return nil, nil, err
	}
	opts.Method, opts.Pool = cmp.Or(opts.Method, Newton), cmp.Or(opts.Pool, PoolNone)
	switch {
	case len(s.groups) == 0:
		return nil, nil, ErrNoCounts
	case s.tree == nil && opts.Pool != PoolNone:
		return nil, nil, advice.Errorf(advice.TallyOnTree, "there is no tree whose nodes could be pooled")
	case s.groups[0].name == "" && opts.PerGroup:
		return nil, nil, advice.Errorf(advice.TallyByGroup, "there are no groups to fit apart")
	}
	m, blocks, err := layOut(s)
	if err == nil && opts.Pool == PoolTied {
		for i := range blocks {
			blocks[i].scale = float64(blocks[i].Total) / float64(m.Root(blocks[i].Group).Total)
		}
	}
	return m, blocks, err
}

func makePools(m *Model, blocks []block, opts *FitOptions) []*pool {
	var depths []int
	if opts.Pool == PoolDepth {
		depths = m.Tree.Depths()
	}
	type identity struct{ group, node int }
	byIdentity := map[identity]*pool{}
	var pools []*pool
	for i := range blocks {
		b := &blocks[i]
		var id identity
		switch {
		case opts.Alpha0 != 0:
		case opts.Pool == PoolDepth:
			id.node = depths[b.Node]
		case opts.Pool == PoolNone || opts.Pool == PoolShrink:
			id.node = int(b.Node)
		}
		if opts.PerGroup && opts.Alpha0 == 0 {
			id.group = b.Group
		}
		p := byIdentity[id]
		if p == nil {
			p = &pool{opts: opts}
			byIdentity[id], pools = p, append(pools, p)
		}
		p.blocks = append(p.blocks, b)
	}
	return pools
}
