package diff

import (
	"bufio"

	"dmkit/internal/base/table"
)

// A result is the table of one comparison.
type result struct {
	headings []string
	lines    []line
	// columns add the cells of a line after its key, in the order of the headings.
	columns []func(*table.Buffer, *line)
}

// A line is a feature, a branch or a group of features.
type line struct {
	key     string
	z       float64       // NaN if it was not tested
	feature *feature      // nil for a group
	group   *featureGroup // nil for a feature
}

func featureResult(features []*feature, sums *moments, structure structure) *result {
	r := &result{headings: []string{"col"}, lines: make([]line, 0, len(features))}
	r.addColumns(func(cells *table.Buffer, l *line) {
		f := l.feature
		a, b := &f.sides[sideA], &f.sides[sideB]
		meanA := a.counts / sums.rows[sideA]
		meanB := b.counts / sums.rows[sideB]
		cells.Reals(f.log2FC(), f.log2FCShrunk(), f.z, f.p, f.q, meanA, meanB, a.share(), b.share())
	}, "log2fc", "log2fc_shrunk", "z", "p", "q", "mean_a", "mean_b", "share_a", "share_b")
	r.addColumns(func(cells *table.Buffer, l *line) { structure.addCells(cells, l.feature) }, structure.headings()...)
	for _, f := range features {
		r.lines = append(r.lines, line{key: sums.model.Key(f.key), z: f.z, feature: f})
	}
	return r
}

// addColumns adds columns on the right.
func (r *result) addColumns(addCells func(*table.Buffer, *line), headings ...string) {
	r.headings = append(r.headings, headings...)
	r.columns = append(r.columns, addCells)
}

// addConstant adds a column that has the same text on every line.
func (r *result) addConstant(heading, text string) {
	r.addColumns(func(cells *table.Buffer, _ *line) { cells.Text(text) }, heading)
}

// text returns the lines.
func (r *result) text(digits int) []byte {
	const usualCell = 12 // bytes
	cells := &table.Buffer{Digits: digits, Bytes: make([]byte, 0, usualCell*len(r.headings)*len(r.lines))}
	for i := range r.lines {
		cells.Text(r.lines[i].key)
		for _, addCells := range r.columns {
			addCells(cells, &r.lines[i])
		}
		cells.End()
	}
	return cells.Bytes
}

// An output is one table, of which each comparison is a part. A write error stays in w.
type output struct {
	w       *bufio.Writer
	started bool
	skipped error // why the last part that was left out could not be made
}

func (o *output) write(headings []string, text []byte) {
	if !o.started {
		table.NewWriter(o.w, 0, headings...)
		o.started = true
	}
	_, _ = o.w.Write(text)
}

// err is the error of a table whose parts were all skipped.
func (o *output) err() error {
	if o.started {
		return nil
	}
	return o.skipped
}
