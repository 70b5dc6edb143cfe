package pca

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

func componentNames(k int) []string {
	names := make([]string, k)
	for j := range names {
		names[j] = "PC" + strconv.Itoa(j+1)
	}
	return names
}

// A Projector scores rows, for one goroutine.
type Projector struct {
	basis         *Basis
	start, scores []float64
	own           []int // by the stream's column: the basis's, or -1
	entries       []entry
}

// NewProjector returns a Projector onto b.
func (b *Basis) NewProjector() *Projector {
	start := shift(b.means, b.loadings)
	return &Projector{basis: b, start: start, scores: make([]float64, len(start))}
}

// Scores returns a row's scores, valid until the next call, and the number of its
// entries on columns that the basis lacks.
func (p *Projector) Scores(row *triplet.Row, names *triplet.Labels) (scores []float64, unknown int) {
	for b := p.basis; len(p.own) < names.Len(); {
		col, ok := b.names.Find(names.Key(uint32(len(p.own))))
		if p.own = append(p.own, -1); ok && int(col) < len(b.used) && b.used[col] {
			p.own[len(p.own)-1] = int(col)
		}
	}
	p.entries = p.entries[:0]
	for i, col := range row.Cols {
		if p.own[col] >= 0 {
			p.entries = append(p.entries, entry{0, uint32(p.own[col]), row.Values[i]})
		}
	}
	copy(p.scores, p.start)
	addProduct(p.scores, p.basis.loadings.RawMatrix().Data, len(p.start), p.entries)
	return p.scores, len(row.Cols) - len(p.entries)
}

// WriteScores writes U·S for one pass of rows. It returns the number of their
// entries, and of those that were left out.
func (b *Basis) WriteScores(w *bufio.Writer, digits int, pass triplet.Pass) (entries, unknown int64, err error) {
	table.NewWriter(w, digits, append([]string{"row"}, componentNames(b.loadings.RawMatrix().Cols)...)...)
	var gate triplet.Gate
	var all, lost atomic.Int64
	err = pass(func() triplet.Worker {
		p, buf := b.NewProjector(), table.Buffer{Digits: digits}
		return func(batch *triplet.Batch) error {
			for i := range batch.Rows {
				scores, unknown := p.Scores(&batch.Rows[i], batch.Cols)
				buf.Text(batch.Rows[i].Key).Reals(scores...).End()
				all.Add(int64(len(batch.Rows[i].Cols)))
				lost.Add(int64(unknown))
			}
			return batch.InOrder(&gate, func() error { return buf.MoveTo(w) })
		}
	})
	return all.Load(), lost.Load(), err
}

// Share returns the part of the sum of squares that a component explains.
func (c *Components) Share(j int) float64 { return c.Singular[j] * c.Singular[j] / c.Squares }

// WriteVariance writes what each component explains.
func (c *Components) WriteVariance(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "component", "singular_value", "variance", "share")
	for j, name := range componentNames(len(c.Singular)) {
		t.Real(name, c.Singular[j], c.Singular[j]*c.Singular[j]/max(c.Rows-1, 1), c.Share(j))
	}
}

// WriteLoadings writes the basis so that it reads back exactly.
func (b *Basis) WriteLoadings(w *bufio.Writer) {
	t := table.NewWriter(w, 17, slices.Concat([]string{"col"}, componentNames(b.loadings.RawMatrix().Cols), []string{"mean"})...)
	for col, used := range b.used {
		if used {
			t.Row(b.names.Key(uint32(col)), func(line *table.Buffer) { line.Reals(b.loadings.RawRowView(col)...).Reals(b.means[col]) })
		}
	}
}

var errNotLoadings = errors.New("these are not whole loadings, with the columns col, PC1 and so on, and mean; make them with dm-pca --loadings")

// ReadLoadings reads what WriteLoadings wrote.
func ReadLoadings(file *fileio.Input) (*Basis, error) {
	r, err := table.NewReader(file)
	if err != nil {
		return nil, err
	}
	r.Scan()
	header := r.Strings()
	var fields []int // of the components, and then of the mean
	for _, name := range componentNames(len(header)) {
		if at := slices.Index(header, name); at > 0 {
			fields = append(fields, at)
		}
	}
	k := len(fields)
	if fields = append(fields, slices.Index(header, "mean")); k == 0 || fields[k] <= 0 {
		return nil, fmt.Errorf("%s:1: %w", r.Name, errNotLoadings)
	}

	b := &Basis{}
	var names label.Dict
	var loadings []float64
	var length float64 // of the first component, which is 1 unless lines are lost
	for r.Scan() {
		if len(r.Fields) != len(header) || label.Check(label.View(r.Fields[0])) != nil {
			return nil, r.Wrap(errNotLoadings)
		}
		for _, at := range fields {
			v, err := textio.Value(r.Fields[at], r.Sep, false)
			if err != nil {
				return nil, r.Wrap(err)
			}
			loadings = append(loadings, v)
		}
		if _, added := names.Add(label.View(r.Fields[0])); !added {
			return nil, r.Wrap(errNotLoadings)
		}
		last := len(loadings) - 1
		length += loadings[last-k] * loadings[last-k]
		b.used, b.means, loadings = append(b.used, true), append(b.means, loadings[last]), loadings[:last]
	}
	if r.Err() != nil || !(length > 1-1e-6 && length < 1+1e-6) {
		return nil, cmp.Or(r.Err(), r.Wrap(errNotLoadings))
	}
	b.names, b.loadings = (*triplet.Labels)(names.List()), mat.NewDense(len(b.used), k, loadings)
	return b, nil
}
