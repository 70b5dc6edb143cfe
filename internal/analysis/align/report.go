package align

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// report tells how mixed the sample's batches were and are, and which found few pairs.
func (f *fitter) report(names []string, notes advice.Notes) {
	rows := float64(len(f.original))
	var even float64
	for _, members := range f.members {
		size := float64(len(members))
		even += size / rows * (rows - size) / (rows - 1)
	}
	notes.Addf("aligned %d batches by %d rows: %.0f%% of a row's neighbours were of other batches, and now "+
		"%.0f%% are; batches that are alike would give %.0f%%", len(f.sizes), len(f.original),
		100*f.mixing(f.original), 100*f.mixing(f.moved), 100*even)

	const leastRows, leastShare = 20, 0.25
	paired := make([]bool, len(f.original))
	for _, l := range f.links {
		for _, p := range l.pairs {
			paired[p.from], paired[p.to] = true, true
		}
	}
	var doubtful []string
	for batch, name := range names {
		var count float64
		for _, row := range f.members[batch] {
			if paired[row] {
				count++
			}
		}
		size := len(f.members[batch])
		couldPair := min(size, len(f.original)-size)
		if count < max(leastRows, leastShare*float64(couldPair)) {
			doubtful = append(doubtful, name)
		}
	}
	if doubtful != nil {
		notes.Addf("warning: %d batches found few pairs, since they are small or unlike the others, so their rows "+
			"may be misplaced: %s", len(doubtful), label.Few(doubtful, 5))
	}
}

// mixing returns the share of the nearest neighbours that are of other batches, for evenly spaced rows.
func (f *fitter) mixing(rows []point) float64 {
	const neighbours, mostQueries = 30, 2000
	largest := math.SmallestNonzeroFloat64
	for _, p := range rows {
		largest = max(largest, floats.Norm(p, math.Inf(1)))
	}
	points := nearest.NewPoints(len(rows), f.dimensions())
	scaled := make(point, f.dimensions())
	for row, p := range rows {
		for axis, x := range p {
			scaled[axis] = x / largest
		}
		points.Set(row, scaled)
	}
	queries := make([]uint32, min(len(rows), mostQueries))
	for i := range queries {
		queries[i] = uint32(i * len(rows) / len(queries))
	}
	lists := points.Exact(queries, nearest.Span(0, len(rows)), min(neighbours, len(rows)-1))
	others := 0
	for i, row := range queries {
		for _, n := range lists.Of(i) {
			if f.batchOf[n.ID] != f.batchOf[row] {
				others++
			}
		}
	}
	return float64(others) / float64(len(queries)*lists.K)
}
