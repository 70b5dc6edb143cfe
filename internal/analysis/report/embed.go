package report

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"dmkit/internal/analysis/pca"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
)

// The embedding is that of a sample of the rows. These bound its expected size.
const (
	maxSampleRows     = 3000
	maxSampleNonzeros = 4e6
)

// An embedding is a sample of the rows on the first components of their score embedding.
type embedding struct {
	*pca.Components
	sample []sampledRow
}

type sampledRow struct {
	Key       string
	total     int64
	scores    plotter.XY // on the first two
	allScores []float64
}

// embed sets a.embedding, unless the rows are too few or too alike. It always uses the flat model.
func (a *analysis) embed() error {
	chance := min(maxSampleRows/float64(a.size.Rows), maxSampleNonzeros/float64(a.size.Nonzeros))
	spool := &pipeline.Spool{
		Source: steps.Draw{Purpose: "report sample", Seed: a.opts.Seed, Chance: chance}.Sample(a.pass),
	}
	// Few rows are all equally far apart on all their components.
	const fewest, most = 2, 20
	k := min(max(int(a.size.Rows/3), fewest), most)
	opts := pca.Options{Components: k, OrFewer: true, Tolerance: pca.DefaultTolerance, Seed: a.opts.Seed}
	components, err := pca.OfCounts(spool.Each, a.flat, nil, opts)
	if pca.HasTooFew(err) {
		return nil
	}
	if err != nil {
		return err
	}
	if len(components.Singular) < fewest {
		return nil
	}
	a.embedding = &embedding{Components: components}
	return components.Project(spool.Each, "the model", nil, a.embedding.newReceiver)
}

func (e *embedding) newReceiver() pca.Receiver {
	var rows []sampledRow
	add := func(key string, total int64, scores []float64) {
		point := plotter.XY{X: scores[0], Y: scores[1]}
		row := sampledRow{Key: strings.Clone(key), total: total, scores: point, allScores: slices.Clone(scores)}
		rows = append(rows, row)
	}
	flush := func() error {
		e.sample = append(e.sample, rows...)
		rows = rows[:0]
		return nil
	}
	return pca.Receiver{Add: add, Flush: flush}
}
