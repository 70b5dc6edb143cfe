// Package triplet reads and writes sparse matrices as streams of rows.
//
// A [Stream] reads text triplets, Matrix Market files, 10x directories and packed
// files, compressed or not, and hands out whole rows in batches on all cores. A
// [Writer] takes such batches and puts them out in order. The number of threads
// is GOMAXPROCS, and no result depends on it. docs/formats.md has the formats.
package triplet

import (
	"fmt"

	"dmkit/internal/base/parallel"
)

// A Row holds the entries of one sample.
type Row struct {
	Key    string
	Cols   []uint32 // numbers in the batch's Cols
	Values []float64

	file *string
	line int64
}

// Wrap puts the row's place and key before err.
func (r *Row) Wrap(err error) error {
	return fmt.Errorf("%srow %.60q: %w", place(r.file, r.line), r.Key, err)
}

func place(file *string, line int64) string {
	switch {
	case file == nil:
		return ""
	case line == 0:
		return *file + ": "
	}
	return fmt.Sprintf("%s:%d: ", *file, line)
}

// A Batch is a run of whole rows. Its worker may change it in place, and must
// keep nothing of it but Cols and Declared.
type Batch struct {
	Rows []Row
	// Cols names the columns. Each batch's list extends that of the one before,
	// and may hold columns that no row has used.
	Cols *Labels
	// Declared is what the input has said of its shape since the last batch.
	Declared Shape

	turn parallel.Turn
}

// A Shape is the declared extent of a matrix. A nil axis is not declared.
type Shape struct{ Rows, Cols *Axis }

// An Axis lists rows or columns in their original order, empty ones included.
type Axis struct {
	Size  int64
	Names []string // nil when the keys are the numbers 1 to Size
}

// Named returns the axis of the given names.
func Named(names []string) *Axis { return &Axis{int64(len(names)), names} }

// A Gate admits batches one at a time, in stream order. The zero value is ready.
type Gate struct{ gate parallel.Gate }

// InOrder runs step after every earlier batch has run its step for g. A batch
// passes a gate at most once.
func (b *Batch) InOrder(g *Gate, step func() error) error { return b.turn.Do(&g.gate, step) }

// A Worker processes batches, one at a time.
type Worker func(*Batch) error

// A Pass goes once through a stream of rows, as [Stream.Each] does.
type Pass func(newWorker func() Worker) error

// Then returns a Pass whose batches go through a step first. newStep is called once for each goroutine.
func (pass Pass) Then(newStep func() Worker) Pass {
	return func(newWorker func() Worker) error {
		return pass(func() Worker {
			step, work := newStep(), newWorker()
			return func(b *Batch) error {
				if err := step(b); err != nil {
					return err
				}
				return work(b)
			}
		})
	}
}

// BatchEntries is a good size for a batch: with its output, about one core's cache.
const BatchEntries = 1 << 15

// Generate makes a stream of batches out of nothing that was read. newWorker is
// called once for each worker. Calls to take never overlap and set the order;
// io.EOF ends the stream. work then has the same batch, in parallel.
func Generate(newWorker func() (take, work Worker)) error {
	return parallel.Map(func(int) parallel.Worker {
		var b Batch
		take, work := newWorker()
		return parallel.Worker{
			Take: func() error { b = Batch{}; return take(&b) },
			Work: func(turn parallel.Turn) error { b.turn = turn; return work(&b) },
		}
	})
}

// A Builder gathers rows in buffers that it reuses. Append a row's entries to
// Cols and Values, then call EndRow.
type Builder struct {
	Cols   []uint32
	Values []float64

	rows []Row
	ends []int
}

// Reset forgets all rows.
func (b *Builder) Reset() {
	b.Cols, b.Values, b.rows, b.ends = b.Cols[:0], b.Values[:0], b.rows[:0], b.ends[:0]
}

// Add appends an entry to the current row.
func (b *Builder) Add(col uint32, value float64) {
	b.Cols, b.Values = append(b.Cols, col), append(b.Values, value)
}

// EndRow names the entries since the last row. Without any, it does nothing.
func (b *Builder) EndRow(key string) {
	if n := len(b.Cols); n > 0 && (len(b.ends) == 0 || n > b.ends[len(b.ends)-1]) {
		b.rows, b.ends = append(b.rows, Row{Key: key}), append(b.ends, n)
	}
}

// Rows returns the rows, which are valid until Reset.
func (b *Builder) Rows() []Row {
	start := 0
	for i, end := range b.ends {
		b.rows[i].Cols, b.rows[i].Values, start = b.Cols[start:end:end], b.Values[start:end:end], end
	}
	return b.rows
}
