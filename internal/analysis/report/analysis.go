// Package report writes one HTML page on whether a null suits a matrix, and on what
// stands out in it.
package report

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"dmkit/internal/analysis/pca"
	"dmkit/internal/analysis/score"
	"dmkit/internal/analysis/summary"
	"dmkit/internal/base/random"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Options say what to report on.
type Options struct {
	Title string
	// Null is nil to fit a flat model.
	Null   *pipeline.Null
	Groups *table.Sheet // may be nil
	Seed   int64
}

// The components are those of a sample of at most this many rows and nonzeros.
const sampleRows, sampleNonzeros = 3000, 4e6

// An analysis holds all that the page shows.
type analysis struct {
	Options
	env    *cli.Env
	pass   triplet.Pass
	model  *dmcore.Model
	strata *table.Sheet // nil unless the model is stratified
	stats  *dmcore.Stats
	size   dmcore.Size
	// fittedHere says that the model was fitted on these very rows.
	fittedHere bool

	grid, profile []float64      // the last value is at infinity
	heldOut       *score.Summary // nil if the rows are too few
	sweep         *score.Sweep
	cols          *score.ByCol
	bins          *score.ByBin
	rows          *rowSurvey
	spread        *spread
	components    *pca.Components // nil if the rows are too few
}

func analyse(env *cli.Env, pass triplet.Pass, opts Options) (*analysis, error) {
	a := &analysis{Options: opts, env: env, pass: pass}
	for _, step := range []func() error{a.fit, a.scoreAll, a.holdOut, a.findComponents} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// gather tallies rows as the model's were.
func (a *analysis) gather(pass triplet.Pass) (*dmcore.Stats, error) {
	var leaves *pipeline.Leaves
	if a.model != nil && a.model.Tree != nil {
		leaves = &pipeline.Leaves{Tree: a.model.Tree, TreeName: "the model", Missing: pipeline.MissingDrop} // scoring reports them
	}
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

func (a *analysis) fit() (err error) {
	if a.Null != nil {
		if a.model = a.Null.Model; a.Null.Stratified() {
			a.strata = a.Groups
		}
	}
	if a.stats, err = a.gather(a.pass); err != nil {
		return err
	}
	if a.Null == nil {
		if a.model, err = pipeline.Fit(a.stats, dmcore.FitOptions{}, a.env.Remark); err != nil {
			return err
		}
		a.Null = pipeline.NewNull(a.model, nil)
	}
	a.size = a.stats.Size()
	a.fittedHere = a.size == a.model.Size()
	a.grid = summary.ProfileGrid(a.model)
	a.profile, err = dmcore.Profile(a.stats, a.fitOptions(), a.grid)
	return err
}

func (a *analysis) scoreAll() error {
	a.sweep = score.NewSweep(a.Null, nil)
	a.cols, a.bins, a.heldOut = a.sweep.NewByCol(), a.sweep.NewByBin(), a.sweep.NewSummary()
	var nonzeros float64 // with a tree, of all branches
	for i := range a.model.Cols {
		nonzeros += float64(a.model.Cols[i].Rows)
	}
	nonzeros *= float64(a.size.Rows) / float64(a.model.Size().Rows)
	a.rows = &rowSurvey{candidate: &a.sweep.Candidates[0], seed: a.Seed, depths: map[int64]int64{}, chance: min(sampleRows/float64(a.size.Rows), sampleNonzeros/nonzeros)}
	if err := a.sweep.Run(a.pass, a.cols, a.bins, a.heldOut, a.rows); err != nil {
		return err
	}
	if err := a.Null.Report(a.sweep.Losses, a.env.Remark); err != nil {
		return err
	}

	flat := a.model
	if len(flat.Blocks) > 1 || flat.Tree != nil || a.strata != nil {
		stats, err := pipeline.Gather(a.pass, nil, nil)
		if err == nil {
			flat, err = dmcore.Fit(stats, dmcore.FitOptions{})
		}
		if err != nil {
			return err
		}
	}
	a.spread = newSpread(flat)
	_, err := score.Run(pipeline.NewNull(flat, nil), a.pass, a.spread)
	return err
}

// holdOut refits on four fifths of the rows and scores the rest, unless all rows are new to the model.
func (a *analysis) holdOut() error {
	if !a.fittedHere {
		return nil
	}
	a.heldOut = nil
	stats, err := a.gather(a.part(func(_ string, held bool) bool { return !held }))
	if err != nil {
		return err
	}
	m, err := dmcore.Fit(stats, a.fitOptions())
	if errors.Is(err, dmcore.ErrNoCounts) {
		return nil
	} else if err != nil {
		return err
	}
	sweep := score.NewSweep(pipeline.NewNull(m, a.strata), nil)
	scored := sweep.NewSummary()
	err = sweep.Run(a.part(func(key string, held bool) bool {
		return held && (a.strata == nil || slices.Contains(m.Groups, a.strata.Group(key)))
	}), scored)
	if own, _ := scored.PerCount(); !math.IsNaN(own) {
		a.heldOut = scored
	}
	return err
}

// part returns a Pass over the rows that keep admits. A fifth of all are held out.
func (a *analysis) part(keep func(key string, held bool) bool) triplet.Pass {
	return a.pass.Then(func() triplet.Worker {
		r := random.New(a.Seed, "report split")
		return func(b *triplet.Batch) error {
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
				r.Start(row.Key, 0)
				return !keep(row.Key, r.Uniform() < 0.2)
			})
			return nil
		}
	})
}

func (a *analysis) findComponents() (err error) {
	a.components, err = pca.Find(a.rows.samplePass, pca.Options{Components: 2, Centre: true, Tolerance: pca.DefaultTolerance, Seed: a.Seed})
	if errors.Is(err, pca.ErrTooSmall) || err == nil && a.components.Singular[0] == 0 {
		a.components, err = nil, nil
	}
	return err
}

type topFeature struct {
	Key string
	score.ColScore
}

// topFeatures returns those whose residuals vary most.
func (a *analysis) topFeatures() (top []topFeature) {
	for key := range uint32(a.model.Keys().Len()) {
		if s := a.cols.Score(key, 0); s.Nonzeros > 0 && (len(top) < listed || s.Variance > top[listed-1].Variance) {
			top = append(top, topFeature{a.model.Key(key), s})
			slices.SortStableFunc(top, func(a, b topFeature) int { return cmp.Compare(b.Variance, a.Variance) })
			top = top[:min(len(top), listed)]
		}
	}
	return top
}
