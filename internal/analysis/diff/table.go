package diff

import (
	"bufio"

	"dmkit/internal/base/table"
)

// A Result is the table of one comparison.
type Result struct {
	headings  []string
	lines     []line
	continues bool // another Result has written the header
}

// A line is a feature, a branch or a group of features.
type line struct {
	key      string
	z        float64  // NaN if it was not tested
	feature  *feature // nil for a group
	addCells func(*table.Buffer)
	texts    []string // the cells after those
}

func featureResult(features []*feature, sums *moments, structure structure) *Result {
	r := &Result{
		headings: []string{"col", "log2fc", "log2fc_shrunk", "z", "p", "q", "mean_a", "mean_b", "share_a", "share_b"},
	}
	r.headings = append(r.headings, structure.headings()...)
	for _, f := range features {
		addCells := func(cells *table.Buffer) {
			a, b := &f.sides[sideA], &f.sides[sideB]
			meanA := a.counts / sums.rows(sideA)
			meanB := b.counts / sums.rows(sideB)
			cells.Reals(f.log2FC(), f.log2FCShrunk(), f.z, f.p, f.q, meanA, meanB, a.share(), b.share())
			structure.addCells(cells, f)
		}
		r.lines = append(r.lines, line{key: sums.model.Key(f.key), z: f.z, feature: f, addCells: addCells})
	}
	return r
}

// addColumn adds a column of text on the right.
func (r *Result) addColumn(heading string, text func(*line) string) {
	r.headings = append(r.headings, heading)
	for i := range r.lines {
		l := &r.lines[i]
		l.texts = append(l.texts, text(l))
	}
}

// Write writes the lines, and before them the header, unless they continue a table.
func (r *Result) Write(w *bufio.Writer, digits int) {
	header := r.headings
	if r.continues {
		header = nil
	}
	t := table.NewWriter(w, digits, header...)
	for _, l := range r.lines {
		t.Row(l.key, func(cells *table.Buffer) {
			l.addCells(cells)
			for _, text := range l.texts {
				cells.Text(text)
			}
		})
	}
}
