package report

import (
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/analysis/sim"
	"dmkit/internal/analysis/summary"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// An analysis holds all that the page shows. Each of its steps fills a group of fields.
type analysis struct {
	opts Options
	pass triplet.Pass

	// From fit.
	null   *pipeline.Null
	model  *dmcore.Model   // that of null
	strata *sheet.Grouping // nil unless the model is stratified
	size   dmcore.Size     // of the rows, which need not be the model's
	// fittedHere says that the model was fitted on these rows.
	fittedHere bool
	// profile has the log-likelihood at each concentration of grid, whose last is +Inf.
	grid, profile []float64

	// From scoreRows.
	sweep   *score.Sweep
	cols    *score.ByCol
	bins    *score.ByBin
	allRows *score.Summary
	rows    *rowSurvey

	// From measureVariances.
	flat      *dmcore.Model
	variances *featureVariances
	// The features of the counts, and of rows that the null draws in their place.
	features, twinFeatures []meanVariance
	bands                  []band
	outliers               outliers
	misfits                []misfit

	refitted *dmcore.Model // see refit

	// From the remaining steps, one each.
	heldOut    *score.Summary // nil if the rows are too few
	treeGain   *treeGain      // nil without a tree, or if the rows are too few
	embedding  *embedding     // nil if the rows are too few or too alike
	partitions []partition    // the groups and the batches, as far as the embedding has two of each
	hotspots   []hotspot      // only with Options.Regions
}

func analyse(pass triplet.Pass, opts Options) (*analysis, error) {
	a := &analysis{opts: opts, pass: pass}
	steps := []func() error{
		a.fit, a.scoreRows, a.measureVariances, a.holdOut, a.compareWithFlat, a.embed, a.measurePartitions,
		a.findHotspots,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// fit fits a flat model unless one is given, and profiles its likelihood on the rows.
func (a *analysis) fit() error {
	if a.opts.Null != nil {
		a.setNull(a.opts.Null)
	}
	stats, err := a.gather(a.pass)
	if err != nil {
		return err
	}
	if a.null == nil {
		m, err := pipeline.Fit(stats, dmcore.FitOptions{}, a.opts.Notes)
		if err != nil {
			return err
		}
		a.setNull(pipeline.NewNull(m, nil))
	}
	a.size = stats.Size()
	a.fittedHere = pipeline.FittedOn(a.model, stats.Features())
	a.grid = summary.ProfileGrid(a.model)
	a.profile, err = dmcore.Profile(stats, a.fitOptions(), a.grid)
	return err
}

func (a *analysis) setNull(null *pipeline.Null) {
	a.null = null
	a.model = null.Model
	if null.Stratified() {
		a.strata = a.opts.Groups
	}
}

// gather tallies rows as the model's were, or for a flat model if there is none yet.
func (a *analysis) gather(pass triplet.Pass) (*dmcore.Stats, error) {
	if a.model == nil || a.model.Tree == nil {
		return pipeline.Gather(pass, a.strata, nil)
	}
	// Features that are not on the tree are dropped without a note, since scoring reports them.
	leaves := &pipeline.Leaves{Tree: a.model.Tree, TreeName: "the model", Missing: pipeline.MissingDrop}
	return pipeline.Gather(pass, a.strata, leaves)
}

// fitOptions are those that the model was fitted with.
func (a *analysis) fitOptions() dmcore.FitOptions {
	fit := a.model.Fit
	opts := dmcore.FitOptions{Method: fit.Method, Pool: fit.Pool, Joint: fit.Joint, PerGroup: fit.PerGroup}
	if fit.Shared.Status == dmcore.Given {
		opts.Alpha0 = fit.Shared.Alpha0
	}
	return opts
}

// scoreRows holds all rows against the model.
func (a *analysis) scoreRows() error {
	a.sweep = score.NewSweep(a.null, nil)
	a.cols = a.sweep.NewByCol()
	a.bins = a.sweep.NewByBin()
	a.allRows = a.sweep.NewSummary()
	a.rows = newRowSurvey(&a.sweep.Candidates[0], a.opts.Seed)
	if err := a.sweep.Run(a.pass, a.cols, a.bins, a.allRows, a.rows); err != nil {
		return err
	}
	return a.null.Report(a.sweep.Losses, a.opts.Notes)
}

func (a *analysis) measureVariances() error {
	flat, err := a.flatModel()
	if err != nil {
		return err
	}
	a.flat = flat
	// The twins must be measured as the counts are: about shares of their own, or about the same given ones.
	ownShares := a.fittedHere || flat != a.model
	a.variances = newFeatureVariances(flat, ownShares)
	if _, err := score.Run(pipeline.NewNull(flat, nil), a.seenBy(a.model, a.pass), a.variances); err != nil {
		return err
	}
	twins := newFeatureVariances(flat, ownShares)
	if _, err := score.Run(pipeline.NewNull(flat, nil), sim.Twins(a.null, a.pass, a.opts.Seed), twins); err != nil {
		return err
	}
	a.features = a.variances.features()
	a.twinFeatures = varying(twins.features()) // none for a single row, which leaves nothing to check
	a.bands = bandsOf(a.features, a.twinFeatures)
	a.misfits = misfitsOf(a.bands)
	a.outliers = outliersOf(a.bands)
	return nil
}

// seenBy returns the rows of pass without the features that m never saw.
func (a *analysis) seenBy(m *dmcore.Model, pass triplet.Pass) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		matcher := pipeline.NewNull(m, a.strata).NewMatcher()
		return func(b *triplet.Batch) error {
			for i := range b.Rows {
				if _, err := matcher.Split(b, i); err != nil {
					return err
				}
			}
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return len(row.Cols) == 0 })
			return nil
		}
	})
}

// flatModel returns the model if that is flat, and otherwise fits one that is.
func (a *analysis) flatModel() (*dmcore.Model, error) {
	if len(a.model.Blocks) <= 1 && a.model.Tree == nil && a.strata == nil {
		return a.model, nil
	}
	stats, err := pipeline.Gather(a.pass, nil, nil)
	if err != nil {
		return nil, err
	}
	return dmcore.Fit(stats, dmcore.FitOptions{})
}
