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

// ErrNoCounts is the error of a fit to no rows.
var ErrNoCounts = errors.New("there are no counts to fit; " +
	"check that the input is not empty, and that the step before it succeeded")

// Fit estimates a model. It uses all cores, but the result depends on s and opts alone.
//
// A maximum on a boundary is no error, and shows in the [Status] of a concentration.
// Nor is a fit that ran out of iterations, which shows in the model's [FitReport].
func Fit(s *Stats, opts FitOptions) (*Model, error) {
	m, blocks, err := prepare(s, &opts)
	if err != nil {
		return nil, err
	}
	pools := makePools(m, blocks, &opts)
	if opts.Pool == PoolShrink {
		setPriors(m, pools)
	}
	fitPools(pools, opts.Trace)

	m.Fit = newFitReport(pools, &opts)
	if !finishBlocks(blocks, &opts) {
		m.Fit.Converged = false
	}
	return m, nil
}

// Profile returns the log-likelihood at each of the given values, taken as the
// concentration of every block, or as ρ under [PoolTied]. Each value must be positive,
// and may be +Inf. With opts.Joint the composition is fitted anew at each.
func Profile(s *Stats, opts FitOptions, values []float64) ([]float64, error) {
	for _, value := range values {
		if value <= 0 || math.IsNaN(value) {
			return nil, fmt.Errorf("the concentration %g is not positive", value)
		}
	}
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

// prepare checks opts against s, fills in its defaults, and lays out the blocks.
func prepare(s *Stats, opts *FitOptions) (*Model, []block, error) {
	if err := opts.Check(); err != nil {
		return nil, nil, err
	}
	opts.Method = cmp.Or(opts.Method, Newton)
	opts.Pool = cmp.Or(opts.Pool, PoolNone)
	switch {
	case len(s.groups) == 0:
		return nil, nil, ErrNoCounts
	case s.tree == nil && opts.Pool != PoolNone:
		return nil, nil, advice.Errorf(advice.TallyOnTree, "there is no tree whose nodes could be pooled")
	case !s.stratified() && opts.PerGroup:
		return nil, nil, advice.Errorf(advice.TallyByGroup, "there are no groups to fit apart")
	}

	m, blocks, err := layOut(s)
	if err != nil {
		return nil, nil, err
	}
	if opts.Pool == PoolTied {
		for i := range blocks {
			b := &blocks[i]
			b.scale = float64(b.Total) / float64(m.Root(b.Group).Total)
		}
	}
	return m, blocks, nil
}

// fitPools sets the concentration of every block.
func fitPools(pools []*pool, trace func(concentration int, it Iterate)) {
	if trace != nil {
		for i, p := range pools {
			p.fit(func(it Iterate) { trace(i, it) })
		}
		return
	}
	parallel.Range(len(pools), 1+len(pools)/blocksPerJob, func(lo, hi int) {
		for _, p := range pools[lo:hi] {
			p.fit(nil)
		}
	})
}

func newFitReport(pools []*pool, opts *FitOptions) FitReport {
	report := FitReport{
		Method:    opts.Method,
		Pool:      opts.Pool,
		Joint:     opts.Joint,
		PerGroup:  opts.PerGroup,
		Shared:    pools[0].estimate,
		Converged: true,
	}
	if len(pools) > 1 {
		report.Shared = Estimate{Alpha0: math.NaN(), StdErr: math.NaN()}
	}
	for _, p := range pools {
		report.Iterations = max(report.Iterations, p.optimum.iterations)
		report.Converged = report.Converged && p.optimum.converged
	}
	return report
}

// finishBlocks sets what follows from the final concentrations, and the baselines.
// It reports whether the shares of a joint fit converged.
func finishBlocks(blocks []block, opts *FitOptions) bool {
	converged := slices.Repeat([]bool{true}, len(blocks))
	parallel.Range(len(blocks), 1+len(blocks)/blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			b := &blocks[i]
			if opts.Joint {
				_, converged[i] = b.fitShares(b.Alpha0, opts.Method)
			}
			b.LogLik = b.logLik(b.Alpha0)
			b.fitBaselines()
		}
	})
	return !slices.Contains(converged, false)
}
