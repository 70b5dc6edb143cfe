package triplet

import (
	"fmt"

	"dmkit/internal/base/parallel"
)

// A Row holds the entries of one sample, in the order of the input.
type Row struct {
	Key    string
	Cols   []uint32  // numbers in the batch's Cols
	Values []float64 // one for each of Cols

	file *string // nil for a row that was not read
	line int64   // 0 in a file without lines
}

// File returns the name of the input that the row was read from, or "" if it was made otherwise.
func (r *Row) File() string {
	if r.file == nil {
		return ""
	}
	return *r.file
}

// Wrap puts the row's key before err, and its file and line if it has them.
func (r *Row) Wrap(err error) error {
	return fmt.Errorf("%srow %.60q: %w", place(r.file, r.line), r.Key, err)
}

// place returns the start of a message about a line of a file.
func place(file *string, line int64) string {
	switch {
	case file == nil:
		return ""
	case line == 0:
		return *file + ": "
	}
	return fmt.Sprintf("%s:%d: ", *file, line)
}

// A Batch is a run of whole rows, perhaps of none. It is lent to a [Worker], which may
// change its rows in place. Once the Worker returns, only Cols, Declared and the keys of
// the rows stay valid.
type Batch struct {
	Rows []Row
	// Cols names the columns. Each batch's list extends that of the one before,
	// and may hold columns that no row has used.
	Cols *Labels
	// Declared is what the input has said of its shape since the last batch.
	Declared Shape

	turn parallel.Turn
}

// BatchEntries is a good number of entries for a batch: with its output, about one
// core's cache.
const BatchEntries = 1 << 15

// A Shape is the extent that a matrix declares, as a Matrix Market file does and plain
// triplets do not. A nil axis is not declared.
type Shape struct{ Rows, Cols *Axis }

func (s Shape) isDeclared() bool { return s != Shape{} }

// An Axis lists rows or columns in their original order, empty ones included.
type Axis struct {
	Size  int64
	Names []string // nil when the keys are the numbers 1 to Size
}

// Named returns the axis of the given names, which it does not copy.
func Named(names []string) *Axis { return &Axis{Size: int64(len(names)), Names: names} }

// A Gate admits batches one at a time, in stream order; see [Batch.InOrder]. All the
// Workers of a Pass must share the one Gate. The zero value is ready, and may serve one
// Pass after another.
type Gate struct{ gate parallel.Gate }

// InOrder runs step once every earlier batch has run its step for g, or is finished.
// It returns the error of step. If an earlier batch has failed, it returns an error
// without running step. Either way, the Worker should return that error.
//
// A batch may pass a gate once, or not at all; two ordered steps need two gates. A Batch
// that you made yourself, outside a Pass, never waits.
func (b *Batch) InOrder(g *Gate, step func() error) error { return b.turn.Do(&g.gate, step) }
