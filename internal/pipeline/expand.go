package pipeline

import (
	"io"

	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// An Expansion maps each row to one that may be far longer, such as its branches
// in a tree. It cuts each batch into pieces whose output is of a usual size, so
// memory follows the longest row and not the batch.
type Expansion struct {
	// NewExpander is called once for each goroutine.
	NewExpander func() Expander
	// Prepare, if not nil, sees each input batch first, in order.
	Prepare func(*triplet.Batch) error
	// Cols returns the names of the output's columns. It is called after Prepare.
	Cols func() *triplet.Labels
	// An entry gives at most MaxPerEntry entries, and a row at most MaxPerRow.
	MaxPerEntry, MaxPerRow int
	// KeepsCols says that the declared columns still hold.
	KeepsCols bool
}

// An Expander appends the entries of row i of b to out.
type Expander func(b *triplet.Batch, i int, out *triplet.Builder) error

// Apply returns the Pass over the expanded rows. The input's batches take turns, and
// the pieces of each are expanded in parallel.
func (e *Expansion) Apply(pass triplet.Pass) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		run := &expansionRun{Expansion: e, newWorker: newWorker}
		return steps.Run(pass, run.expand)
	}
}

// An expansionRun keeps the workers of one pass from batch to batch.
type expansionRun struct {
	*Expansion
	newWorker func() triplet.Worker
	workers   []*expansionWorker
}

type expansionWorker struct {
	expand  Expander
	deliver triplet.Worker
	built   triplet.Builder
	lo, hi  int // the input rows of the current piece
}

func (r *expansionRun) worker(id int) *expansionWorker {
	if id == len(r.workers) {
		r.workers = append(r.workers, &expansionWorker{expand: r.NewExpander(), deliver: r.newWorker()})
	}
	return r.workers[id]
}

func (r *expansionRun) expand(in *triplet.Batch) error {
	if r.Prepare != nil {
		if err := r.Prepare(in); err != nil {
			return err
		}
	}
	if !r.KeepsCols {
		in.Declared.Cols = nil
	}
	cols := r.Cols()

	var workers, next int
	first := true // there is always a first piece, to carry what is declared
	return triplet.Generate(func() (take, work triplet.Worker) {
		w := r.worker(workers)
		workers++
		take = func(out *triplet.Batch) error {
			if first {
				out.Declared = in.Declared
			} else if next == len(in.Rows) {
				return io.EOF
			}
			first = false
			w.lo = next
			w.hi = r.pieceEnd(in.Rows, next)
			next = w.hi
			return nil
		}
		work = func(out *triplet.Batch) error {
			out.Cols = cols
			return w.expandPiece(in, out)
		}
		return take, work
	})
}

// pieceEnd returns the end of the piece that starts at rows[start].
func (e *Expansion) pieceEnd(rows []triplet.Row, start int) int {
	end := start
	for size := 0; end < len(rows) && size < triplet.BatchEntries; end++ {
		size += min(len(rows[end].Cols)*e.MaxPerEntry, e.MaxPerRow)
	}
	return end
}

func (w *expansionWorker) expandPiece(in, out *triplet.Batch) error {
	w.built.Reset()
	for i := w.lo; i < w.hi; i++ {
		if err := w.expand(in, i, &w.built); err != nil {
			return err
		}
		w.built.EndRow(in.Rows[i].Key)
	}
	out.Rows = w.built.Rows()
	return w.deliver(out)
}
