// Package knn makes the graph of each row's nearest neighbours from a table of scores, and from that its
// clusters, or its labels by a reference.
package knn

import (
	"bufio"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/quantile"
	"dmkit/internal/base/table"
	"dmkit/internal/format/scores"
)

// Options say how to search.
type Options struct {
	K        int
	Seed     int64
	Notes    advice.Notes
	Progress fileio.Progress
}

// A Reference is rows among which the neighbours of others are sought.
type Reference struct {
	*scores.Table
	// Labels, if not nil, has one for each row. Those with "" are left out.
	Labels []string
}

// A Graph has the nearest targets of each row of a table. The targets are those rows, or a reference's.
type Graph struct {
	rows    *scores.Table
	targets Reference
	// targetRows has the row of each target.
	targetRows []uint32
	lists      nearest.Lists
	unit       float64 // of the lists' distances
	opts       Options
}

// Find returns the graph of rows. against may be nil.
func Find(rows *scores.Table, against *Reference, opts Options) (*Graph, error) {
	g := &Graph{rows: rows, targets: Reference{Table: rows}, opts: opts}
	if against != nil {
		g.targets = *against
	}
	if err := rows.CheckAgainst(g.targets.Table); err != nil {
		return nil, err
	}
	g.targetRows = slices.DeleteFunc(nearest.Span(0, g.targets.Rows()), func(row uint32) bool {
		return g.targets.Labels != nil && g.targets.Labels[row] == ""
	})
	others := len(g.targetRows)
	if against == nil {
		others--
	}
	if others == 0 {
		return nil, fmt.Errorf("%s: one row has no neighbours; give more rows", rows.Name)
	}
	if others < opts.K {
		opts.Notes.Addf("warning: a row has only %d others, so it gets that many neighbours, and not %d", others,
			opts.K)
	}

	points, err := g.loadPoints()
	if err != nil {
		return nil, err
	}
	search := nearest.Search{
		Points: points, Targets: len(g.targetRows), K: min(opts.K, others), Seed: opts.Seed, Progress: opts.Progress,
	}
	var recall nearest.Recall
	g.lists, recall = search.Run()
	if recall.Sampled > 0 {
		opts.Notes.Addf("the neighbours are approximate, with a recall of %.3f on a sample of %d rows",
			recall.Share, recall.Sampled)
	}
	return g, nil
}

// loadPoints returns the targets, and then the rows if those are others. They are centred and
// scaled, so that float32 serves for scores of any size.
func (g *Graph) loadPoints() (*nearest.Points, error) {
	centre, err := g.setUnit()
	if err != nil {
		return nil, err
	}
	count := len(g.targetRows)
	if g.rows != g.targets.Table {
		count += g.rows.Rows()
	}
	points := nearest.NewPoints(count, len(centre))
	next := 0
	add := func(_ int, point []float64) {
		for axis, x := range point {
			point[axis] = (x - centre[axis]) / g.unit
		}
		points.Set(next, point)
		next++
	}
	err = g.targets.Each(func(row int, point []float64) {
		if next < len(g.targetRows) && int(g.targetRows[next]) == row {
			add(row, point)
		}
	})
	if err == nil && next < count {
		err = g.rows.Each(add)
	}
	return points, err
}

// setUnit takes a power of two that leaves the most room below the largest score, while a sum of squares still
// fits. It returns the medians of the first targets, as a centre that no wild row moves.
func (g *Graph) setUnit() (centre []float64, err error) {
	const headroom = 40 // bits
	var largest float64
	for _, t := range slices.Compact([]*scores.Table{g.rows, g.targets.Table}) {
		err := t.Each(func(_ int, point []float64) {
			for _, x := range point {
				largest = max(largest, math.Abs(x))
			}
		})
		if err != nil {
			return nil, err
		}
	}
	_, exponent := math.Frexp(largest)
	g.unit = max(math.Ldexp(1, exponent-headroom), math.SmallestNonzeroFloat64)

	first, err := g.targets.Scores(0, min(g.targets.Rows(), scores.RowsPerRead))
	if err != nil {
		return nil, err
	}
	column := make([]float64, len(first))
	for axis := range g.rows.Components() {
		for i, point := range first {
			column[i] = point[axis]
		}
		centre = append(centre, quantile.Median(column))
	}
	return centre, nil
}

func (g *Graph) distance(n nearest.Neighbour) float64 { return math.Sqrt(float64(n.Square)) * g.unit }

// WriteTriplets writes a line of row, neighbour and distance for each neighbour, the nearest first.
// A write error stays in w.
func (g *Graph) WriteTriplets(w *bufio.Writer, digits int) {
	targets := g.targets.Keys()
	g.writeRows(w, digits, func(lines *table.Buffer, row int, key string) {
		for _, n := range g.lists.Of(row) {
			lines.Text(key).Text(targets.Key(g.targetRows[n.ID])).Reals(g.distance(n)).End()
		}
	})
}

// writeRows lets add make the lines of each row, in parallel.
func (g *Graph) writeRows(w *bufio.Writer, digits int, add func(lines *table.Buffer, row int, key string)) {
	keys := g.rows.Keys()
	_ = parallel.RangeInOrder(keys.Len(), scores.RowsPerRead, func() (func(lo, hi int) error, func()) { // no work fails
		lines := &table.Buffer{Digits: digits}
		return func(lo, hi int) error {
			for row := lo; row < hi; row++ {
				add(lines, row, keys.Key(uint32(row)))
			}
			return nil
		}, func() { _ = lines.MoveTo(w) }
	})
}
