package report

import (
	"errors"
	"math"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/random"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// heldOutShare is the chance of a row being left out of the second fit.
const heldOutShare = 0.2

// holdOut scores rows that a fit has not seen. If the model is of other rows, all will
// do. Otherwise it is fitted again without some, and those are scored.
func (a *analysis) holdOut() error {
	if !a.fittedHere {
		a.heldOut = a.allRows
		return nil
	}
	training := a.selectRows(func(_ string, heldOut bool) bool { return !heldOut })
	stats, err := a.gather(training)
	if err != nil {
		return err
	}
	refit, err := dmcore.Fit(stats, a.fitOptions())
	if errors.Is(err, dmcore.ErrNoCounts) {
		return nil
	}
	if err != nil {
		return err
	}

	// A group whose rows were all held out is not in the second fit, and cannot be scored.
	test := a.selectRows(func(key string, heldOut bool) bool {
		return heldOut && (a.strata == nil || slices.Contains(refit.Groups, a.strata.Group(key)))
	})
	sweep := score.NewSweep(pipeline.NewNull(refit, a.strata), nil)
	scored := sweep.NewSummary()
	if err := sweep.Run(test, scored); err != nil {
		return err
	}
	logLik, _ := scored.PerCount()
	if !math.IsNaN(logLik) {
		a.heldOut = scored
	}
	return nil
}

// A rowFilter says whether to keep the row with that key.
type rowFilter func(key string, heldOut bool) bool

// selectRows returns a Pass over the rows that keep admits. Whether a row is held out
// depends on its key and the seed alone, so all such passes agree on it.
func (a *analysis) selectRows(keep rowFilter) triplet.Pass {
	return a.pass.Then(func() triplet.Worker {
		s := &rowSelector{keep: keep, random: random.New(a.opts.Seed, "report split")}
		return s.filter
	})
}

type rowSelector struct {
	keep   rowFilter
	random *random.Source
}

func (s *rowSelector) filter(b *triplet.Batch) error {
	b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
		s.random.Start(row.Key, 0)
		heldOut := s.random.Uniform() < heldOutShare
		return !s.keep(row.Key, heldOut)
	})
	return nil
}
