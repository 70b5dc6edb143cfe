package dmcore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A Method is a way to estimate a concentration.
type Method string

// The methods. The empty Method means Newton.
const (
	Newton     Method = "newton"      // bracketed Newton in log α0
	FixedPoint Method = "fixed-point" // the paper's map, accelerated; it reaches the same maximum
	Moments    Method = "moments"     // closed form, from the Pearson statistic
	// PlainFixedPoint is the paper's recipe as written, which stops short of the maximum.
	PlainFixedPoint Method = "plain-fixed-point"
)

// A Pool says which nodes of a tree share a concentration.
type Pool string

// The pools. The empty Pool means PoolNone, which is the only one without a tree.
const (
	PoolNone   Pool = "none"   // each node has its own
	PoolDepth  Pool = "depth"  // one for each depth
	PoolGlobal Pool = "global" // one for all
	PoolTied   Pool = "tied"   // one ρ for all, times the node's share of all counts: the flat model
	// PoolShrink gives each node its posterior mode under a normal prior on log α0. The
	// prior's mean is linear in the log of the node's share of all counts, and is fitted,
	// with its standard deviation, to all nodes.
	PoolShrink Pool = "shrink"
)

// FitOptions say how to fit. The zero value is Newton's method at the empirical
// composition, which is each column's share of all counts.
type FitOptions struct {
	Method Method
	Pool   Pool
	// Joint fits the composition too, by maximum likelihood.
	Joint bool
	// PerGroup gives each group of rows concentrations of its own. Otherwise the groups
	// differ only in composition.
	PerGroup bool
	// Alpha0, if not zero, is taken for every block instead of an estimate. It is from
	// FloorAlpha0 to MaxAlpha0, or +Inf.
	Alpha0 float64
	// Trace, if not nil, sees the iterates of each concentration in order. The
	// concentrations are numbered from 0, and are then fitted one at a time.
	Trace func(concentration int, it Iterate)
}

// An Iterate is one step of a fit. Score is the derivative in log Alpha0.
type Iterate struct{ Alpha0, LogLik, Score float64 }

// Check reports options that are unknown or do not go together. [Fit] calls it too.
func (o *FitOptions) Check() error {
	method := cmp.Or(o.Method, Newton)
	pooling := cmp.Or(o.Pool, PoolNone)
	given := o.Alpha0 != 0
	switch {
	case !slices.Contains([]Method{Newton, FixedPoint, Moments, PlainFixedPoint}, method):
		return fmt.Errorf("unknown method %q", method)
	case !slices.Contains([]Pool{PoolNone, PoolDepth, PoolGlobal, PoolTied, PoolShrink}, pooling):
		return fmt.Errorf("unknown pool %q", pooling)
	case given && (o.Alpha0 < FloorAlpha0 || !validAlpha0(o.Alpha0)):
		return fmt.Errorf("the concentration %g is not from %g to %g, or inf", o.Alpha0, FloorAlpha0, MaxAlpha0)
	case given && pooling != PoolNone:
		return errors.New("a given concentration sets every node, and leaves nothing to pool; drop one of the two")
	case method == Moments && (o.Joint || pooling == PoolTied):
		return errors.New("moments cannot make a joint or a tied fit; use newton")
	case pooling == PoolShrink && method != Newton:
		return errors.New("shrunk concentrations are fitted by newton only; drop the method")
	}
	return nil
}
