// Package steps has the small steps that passes of all kinds are made of.
package steps

import (
	"io"
	"slices"

	"dmkit/internal/base/random"
	"dmkit/pkg/triplet"
)

// InOrder is Pass.Then for a step that needs the batches one at a time, in stream order.
func InOrder(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	var gate triplet.Gate
	return InParallel(pass, func(b *triplet.Batch) error {
		return b.InOrder(&gate, func() error { return step(b) })
	})
}

// InParallel is Pass.Then for a step that all goroutines can share.
func InParallel(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	return pass.Then(func() triplet.Worker { return step })
}

// Run runs a pass for the sake of one step, which gets the batches in order.
func Run(pass triplet.Pass, step triplet.Worker) error { return InOrder(pass, step)(Discard) }

// Discard returns a Worker that does nothing, for a pass that is run for its steps.
func Discard() triplet.Worker { return func(*triplet.Batch) error { return nil } }

// KeepRows drops the rows that keep refuses. Any goroutine may call keep.
func KeepRows(pass triplet.Pass, keep func(*triplet.Row) bool) triplet.Pass {
	return InParallel(pass, func(b *triplet.Batch) error {
		b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return !keep(&row) })
		return nil
	})
}

// KeepEntries drops the entries that keep refuses, and the rows that then have none.
func KeepEntries(b *triplet.Batch, keep func(col uint32, value float64) bool) {
	for i := range b.Rows {
		row := &b.Rows[i]
		kept := 0
		for j, col := range row.Cols {
			if keep(col, row.Values[j]) {
				row.Cols[kept] = col
				row.Values[kept] = row.Values[j]
				kept++
			}
		}
		row.Cols = row.Cols[:kept]
		row.Values = row.Values[:kept]
	}
	b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return len(row.Cols) == 0 })
}

// DropZeros drops the entries that are zero, and the rows that have no others.
func DropZeros(b *triplet.Batch) {
	KeepEntries(b, func(_ uint32, value float64) bool { return value != 0 })
}

// Packing returns a Pass that also writes its rows to w, exactly, as a packed stream.
func Packing(pass triplet.Pass, w io.Writer) triplet.Pass {
	const exact = 17
	return func(newWorker func() triplet.Worker) error {
		packed, err := triplet.NewWriter(w, triplet.WriteOptions{Packed: true, Digits: exact})
		if err != nil {
			return err
		}
		if err := InParallel(pass, packed.Write)(newWorker); err != nil {
			return err
		}
		return packed.Close()
	}
}

// MapReduce runs a pass. Each goroutine gives a batch to its own work, in parallel with the others, and then
// calls its own flush. Flushes come in stream order, so sums do not depend on the number of threads.
func MapReduce(pass triplet.Pass, newWorker func() (work triplet.Worker, flush func() error)) error {
	var gate triplet.Gate
	return pass(func() triplet.Worker {
		work, flush := newWorker()
		return func(b *triplet.Batch) error {
			if err := work(b); err != nil {
				return err
			}
			return b.InOrder(&gate, flush)
		}
	})
}

// A Draw picks rows with some chance. That depends on a row's key, the seed and the purpose alone, so all
// passes agree on it.
type Draw struct {
	Purpose string
	Seed    int64
	Chance  float64
}

// Sample keeps the rows that are drawn.
func (d Draw) Sample(pass triplet.Pass) triplet.Pass {
	return d.Select(pass, func(_ string, drawn bool) bool { return drawn })
}

// Select keeps the rows that keep admits.
func (d Draw) Select(pass triplet.Pass, keep func(key string, drawn bool) bool) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		draws := random.New(d.Seed, d.Purpose)
		return func(b *triplet.Batch) error {
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
				draws.Start(row.Key, 0)
				return !keep(row.Key, draws.Uniform() < d.Chance)
			})
			return nil
		}
	})
}
