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

const splitDraws = "report split"

// holdOut scores rows that a fit has not seen. If the model is of other rows, all will
// do. Otherwise it is fitted again without some, and those are scored.
func (a *analysis) holdOut() error {
	if !a.fittedHere {
		a.heldOut = a.allRows
		return nil
	}
	training := a.selectRows(splitDraws, heldOutShare, func(_ string, heldOut bool) bool { return !heldOut })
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
	test := a.selectRows(splitDraws, heldOutShare, func(key string, heldOut bool) bool {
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
type rowFilter func(key string, drawn bool) bool

// selectRows draws rows with some chance, and returns a Pass over those that keep admits. Whether
// a row is drawn depends on its key, the seed and the purpose alone, so all such passes agree on it.
func (a *analysis) selectRows(purpose string, chance float64, keep rowFilter) triplet.Pass {
	return a.pass.Then(func() triplet.Worker {
		s := &rowSelector{keep: keep, chance: chance, random: random.New(a.opts.Seed, purpose)}
		return s.filter
	})
}

type rowSelector struct {
	keep   rowFilter
	chance float64
	random *random.Source
}

func (s *rowSelector) filter(b *triplet.Batch) error {
	b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
		s.random.Start(row.Key, 0)
		drawn := s.random.Uniform() < s.chance
		return !s.keep(row.Key, drawn)
	})
	return nil
}
