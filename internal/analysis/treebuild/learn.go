package treebuild

import (
	"errors"

	"dmkit/internal/analysis/pca"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/normalize"
	"dmkit/pkg/tree"
	"dmkit/pkg/triplet"
)

// LearnOptions say how to learn a tree.
type LearnOptions struct {
	Components int // of the embedding, if the counts have that many
	LeafSize   int
	Seed       int64
	Notes      advice.Notes
	Progress   fileio.Progress
}

// Learn builds a tree in which features that vary together lie together. Each feature is a
// point, its direction in the score embedding, and the points are halved by 2-means until at
// most LeafSize are left. It runs counts several times.
func Learn(counts triplet.Pass, opts LearnOptions) (*tree.Outline, error) {
	model, err := normalize.Fit(counts, normalize.FitOptions{Remark: opts.Notes})
	if err != nil {
		return nil, err
	}
	embedding, err := pca.OfCounts(counts, model, nil, pca.Options{
		Components: opts.Components,
		OrFewer:    true,
		Tolerance:  pca.DefaultTolerance,
		Seed:       opts.Seed,
		Notes:      opts.Notes,
		Progress:   opts.Progress,
	})
	if pca.HasTooFew(err) {
		return nil, errors.New("there is nothing to learn a tree from; give rows that differ in composition")
	}
	if err != nil {
		return nil, err
	}

	names, directions := embedding.Directions()
	points := make([]sheet.Point, len(names))
	for i, name := range names {
		points[i] = sheet.Point{Name: name, At: directions.RawRowView(i)}
	}
	return KMeans(points, 2, opts.LeafSize, opts.Seed), nil
}
