package report

import (
	"errors"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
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
	refit, err := a.refit()
	if refit == nil {
		return err
	}
	a.heldOut, err = a.scoreHeldOut(refit, a.heldOutRows(refit))
	return err
}

// A treeGain compares a tree with a flat model that was fitted on the same rows and features.
type treeGain struct {
	perCount float64 // the tree's log-likelihood minus the flat model's, on held-out rows
	rows     float64
}

// compareWithFlat sets a.treeGain. The rows that a given model was fitted on may not be at hand,
// so it fits both models to these.
func (a *analysis) compareWithFlat() error {
	if a.model.Tree == nil {
		return nil
	}
	tree, err := a.refit()
	if tree == nil {
		return err
	}
	stats, err := pipeline.Gather(a.seenBy(tree, a.trainingRows(tree)), a.strata, nil)
	if err != nil {
		return err
	}
	flat, err := dmcore.Fit(stats, dmcore.FitOptions{PerGroup: a.model.Fit.PerGroup})
	if err != nil {
		return err
	}

	byTree, err := a.scoreHeldOut(tree, a.heldOutRows(tree))
	if byTree == nil {
		return err
	}
	byFlat, err := a.scoreHeldOut(flat, a.heldOutRows(tree))
	if byFlat == nil {
		return err
	}
	treeLogLik, _ := byTree.PerCount()
	flatLogLik, _ := byFlat.PerCount()
	a.treeGain = &treeGain{perCount: treeLogLik - flatLogLik, rows: byTree.Rows()}
	return nil
}

// refit returns the model as fitted without the held-out rows, or nil if no others are left.
func (a *analysis) refit() (*dmcore.Model, error) {
	if a.refitted != nil {
		return a.refitted, nil
	}
	training := a.heldOutDraw().Select(a.pass, func(_ string, heldOut bool) bool { return !heldOut })
	stats, err := a.gather(training)
	if err != nil {
		return nil, err
	}
	a.refitted, err = dmcore.Fit(stats, a.fitOptions())
	if errors.Is(err, dmcore.ErrNoCounts) {
		return nil, nil
	}
	return a.refitted, err
}

func (a *analysis) trainingRows(refit *dmcore.Model) triplet.Pass {
	return a.heldOutDraw().Select(a.pass, func(key string, heldOut bool) bool {
		return !heldOut && a.hasGroupOf(refit, key)
	})
}

func (a *analysis) heldOutRows(refit *dmcore.Model) triplet.Pass {
	return a.heldOutDraw().Select(a.pass, func(key string, heldOut bool) bool {
		return heldOut && a.hasGroupOf(refit, key)
	})
}

// hasGroupOf reports whether m can score a row. A group whose rows were all held out is not in a refit.
func (a *analysis) hasGroupOf(m *dmcore.Model, key string) bool {
	return a.strata == nil || slices.Contains(m.Groups, a.strata.Group(key))
}

// scoreHeldOut returns nil if no row has counts that m knows.
func (a *analysis) scoreHeldOut(m *dmcore.Model, rows triplet.Pass) (*score.Summary, error) {
	sweep := score.NewSweep(pipeline.NewNull(m, a.strata), nil)
	scored := sweep.NewSummary()
	if err := sweep.Run(rows, scored); err != nil {
		return nil, err
	}
	if scored.Rows() == 0 {
		return nil, nil
	}
	return scored, nil
}

func (a *analysis) heldOutDraw() steps.Draw {
	return steps.Draw{Purpose: splitDraws, Seed: a.opts.Seed, Chance: heldOutShare}
}
