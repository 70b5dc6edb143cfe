package pipeline

import (
	"io"

	"dmkit/internal/cli"
	"dmkit/pkg/triplet"
)

// An Expansion maps each row to one that may be far longer, such as its branches
// in a tree. It cuts each batch into pieces whose output is of a usual size, so
// memory follows the longest row and not the batch.
type Expansion struct {
	// Cols returns the names of the output's columns. It is called after Prepare.
	Cols func() *triplet.Labels
	// Prepare, if not nil, sees each input batch first, in order.
	Prepare func(*triplet.Batch) error
	// An entry gives at most Growth entries, and a row at most Most.
	Growth, Most int
	// KeepsCols says that the declared columns still hold.
	KeepsCols bool
}

// An Expander appends the entries of row i of b to out.
type Expander func(b *triplet.Batch, i int, out *triplet.Builder) error

// Run expands one pass of rows. newExpander is called once for each goroutine.
func (e *Expansion) Run(pass triplet.Pass, sink cli.Sink, newExpander func() Expander) error {
	var gate triplet.Gate
	var workers []*expansionWorker
	worker := func(i int) *expansionWorker {
		if i == len(workers) {
			workers = append(workers, &expansionWorker{expand: newExpander()})
		}
		return workers[i]
	}
	return pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			return b.InOrder(&gate, func() error { return e.expandBatch(b, sink, worker) })
		}
	})
}

type expansionWorker struct {
	expand Expander
	built  triplet.Builder
}

func (e *Expansion) expandBatch(in *triplet.Batch, sink cli.Sink, worker func(int) *expansionWorker) error {
	if e.Prepare != nil {
		if err := e.Prepare(in); err != nil {
			return err
		}
	}
	if !e.KeepsCols {
		in.Declared.Cols = nil
	}
	cols, next, pieces, workers := e.Cols(), 0, 0, 0
	return triplet.Generate(func() (take, work triplet.Worker) {
		w := worker(workers)
		workers++
		var lo, hi int
		take = func(out *triplet.Batch) error {
			if pieces++; pieces == 1 {
				out.Declared = in.Declared
			} else if next == len(in.Rows) {
				return io.EOF
			}
			lo = next
			for size := 0; next < len(in.Rows) && size < triplet.BatchEntries; next++ {
				size += min(len(in.Rows[next].Cols)*e.Growth, e.Most)
			}
			hi = next
			return nil
		}
		return take, func(out *triplet.Batch) error {
			w.built.Reset()
			for i := lo; i < hi; i++ {
				if err := w.expand(in, i, &w.built); err != nil {
					return err
				}
				w.built.EndRow(in.Rows[i].Key)
			}
			out.Rows, out.Cols = w.built.Rows(), cols
			return sink.Write(out)
		}
	})
}
