// Package split divides counts at random into parts that add up to them.
package split

import (
	"fmt"
	"math/big"
	"sync/atomic"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/random"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Side is one of the outputs.
type Side struct {
	Name string
	// Share is exact, so that ⌊0.29 × 100⌋ is 29. The shares of all sides add up to 1.
	Share *big.Rat
	// Sink is nil to discard the side.
	Sink pipeline.Sink

	hasRows atomic.Bool
}

// Options say how to split.
type Options struct {
	// ByCount divides the counts of each row, instead of dealing out whole rows.
	ByCount bool
	// Exact, with ByCount, gives each side but the last ⌊share × total⌋ of a row's counts.
	Exact bool
	// AllowEmpty lets a side get no rows, as one of a small shard may.
	AllowEmpty bool
	Seed       int64
}

// Write splits one pass of rows. Without AllowEmpty, it is an error if a side gets none, even a discarded one.
func Write(pass triplet.Pass, sides []*Side, opts Options) error {
	chances := conditionalChances(sides)
	purpose := "split by row"
	if opts.ByCount {
		purpose = "split by count"
	}
	err := pass(func() triplet.Worker {
		w := &worker{
			opts:    opts,
			sides:   sides,
			chances: chances,
			random:  random.New(opts.Seed, purpose),
			built:   make([]triplet.Builder, len(sides)),
		}
		return w.split
	})
	if err != nil {
		return err
	}
	for _, side := range sides {
		if !opts.AllowEmpty && !side.hasRows.Load() {
			return fmt.Errorf("the %s side is empty; "+
				"try another --seed, which splitting a part again always needs, or another --fraction", side.Name)
		}
	}
	return nil
}

type worker struct {
	opts    Options
	sides   []*Side
	chances []float64 // from conditionalChances
	random  *random.Source
	built   []triplet.Builder // each side's part of the batch
	kept    []float64         // one side's part of one row
}

func (w *worker) split(b *triplet.Batch) error {
	for i := range w.built {
		w.built[i].Reset()
	}
	if w.opts.ByCount {
		for i := range b.Rows {
			if err := w.divideCounts(&b.Rows[i]); err != nil {
				return b.Rows[i].Wrap(err)
			}
		}
	} else {
		for i := range b.Rows {
			w.assignRow(&b.Rows[i])
		}
		b.Declared.Rows = nil // no side has all the rows that the input declared
	}
	return w.writeSides(b)
}

// writeSides passes b to each side's sink in turn, with that side's rows in it.
func (w *worker) writeSides(b *triplet.Batch) error {
	for i, side := range w.sides {
		b.Rows = w.built[i].Rows()
		if len(b.Rows) > 0 {
			side.hasRows.Store(true)
		}
		if side.Sink == nil {
			continue
		}
		if err := side.Sink.Write(b); err != nil {
			return err
		}
	}
	return nil
}

// assignRow gives a whole row to one side, which depends on its key and the seed alone.
func (w *worker) assignRow(row *triplet.Row) {
	w.random.Start(row.Key, 0)
	side := &w.built[w.drawSide()]
	side.Cols = append(side.Cols, row.Cols...)
	side.Values = append(side.Values, row.Values...)
	side.EndRow(row.Key)
}

func (w *worker) drawSide() int {
	last := len(w.chances) - 1
	for i, chance := range w.chances[:last] {
		if w.random.Uniform() < chance {
			return i
		}
	}
	return last
}

// divideCounts lets each side in turn take its part out of row.Values, which end as zeros.
func (w *worker) divideCounts(row *triplet.Row) error {
	total, err := dmcore.Total(row.Values)
	if err != nil {
		return err
	}
	// With the total in the seed, thinning a thinned row draws afresh.
	w.random.Start(row.Key, total)
	w.kept = buffer.Resize(w.kept, len(row.Values))
	left := total
	for i, side := range w.sides {
		if w.opts.Exact && i < len(w.sides)-1 {
			want := exactPart(side.Share, total)
			w.random.Take(w.kept, row.Values, left, want)
			left -= want
		} else {
			w.random.Thin(w.kept, row.Values, w.chances[i])
		}
		for j, x := range w.kept {
			row.Values[j] -= x
			if x > 0 {
				w.built[i].Add(row.Cols[j], x)
			}
		}
		w.built[i].EndRow(row.Key)
	}
	return nil
}
