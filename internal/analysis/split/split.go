// Package split divides counts at random into parts that add up to them.
package split

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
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
	Sink  pipeline.Sink // nil to discard the side

	used atomic.Bool
}

// Options say how to split.
type Options struct {
	// ByCount divides the counts of each row, instead of dealing out whole rows.
	ByCount bool
	// Exact gives each side but the last ⌊share × total⌋ of a row's counts.
	Exact bool
	Seed  int64
}

// ParseShares parses one or two fractions, such as 0.8 or 1/3, and returns them with the rest.
func ParseShares(fractions []string) ([]*big.Rat, error) {
	var shares []*big.Rat
	rest := big.NewRat(1, 1)
	for _, text := range fractions {
		share, ok := new(big.Rat).SetString(text)
		if !ok || share.Sign() <= 0 || len(fractions) > 2 || rest.Sub(rest, share).Sign() <= 0 {
			return nil, errors.New("want one fraction, or two with a comma between, that are above 0 and together below 1")
		}
		shares = append(shares, share)
	}
	return append(shares, rest), nil
}

// Write splits one pass of rows.
func Write(pass triplet.Pass, sides []*Side, opts Options) error {
	// The chance of each side, given that the ones before were not taken.
	chances, rest := make([]float64, len(sides)), big.NewRat(1, 1)
	for i, side := range sides {
		chances[i], _ = new(big.Rat).Quo(side.Share, rest).Float64()
		rest.Sub(rest, side.Share)
	}
	err := pass(func() triplet.Worker {
		w := worker{opts: opts, sides: sides, chances: chances, built: make([]triplet.Builder, len(sides)), r: random.New(opts.Seed, "split by row")}
		if opts.ByCount {
			w.r = random.New(opts.Seed, "split by count")
		}
		return w.split
	})
	for _, side := range sides {
		if err == nil && !side.used.Load() {
			err = fmt.Errorf("the %s side is empty; try another --seed, which splitting a part again always needs, or another --fraction", side.Name)
		}
	}
	return err
}

type worker struct {
	opts    Options
	sides   []*Side
	chances []float64
	r       *random.Source
	built   []triplet.Builder
	kept    []float64
}

func (w *worker) split(b *triplet.Batch) error {
	for i := range w.built {
		w.built[i].Reset()
	}
	for i := range b.Rows {
		if !w.opts.ByCount {
			w.deal(&b.Rows[i])
		} else if err := w.divide(&b.Rows[i]); err != nil {
			return b.Rows[i].Wrap(err)
		}
	}
	if !w.opts.ByCount {
		b.Declared.Rows = nil
	}
	for i, side := range w.sides {
		if b.Rows = w.built[i].Rows(); len(b.Rows) > 0 {
			side.used.Store(true)
		}
		if side.Sink != nil {
			if err := side.Sink.Write(b); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *worker) deal(row *triplet.Row) {
	w.r.Start(row.Key, 0)
	side := &w.built[slices.IndexFunc(w.chances, func(p float64) bool { return w.r.Uniform() < p })]
	side.Cols, side.Values = append(side.Cols, row.Cols...), append(side.Values, row.Values...)
	side.EndRow(row.Key)
}

func (w *worker) divide(row *triplet.Row) error {
	total, err := dmcore.Total(row.Values)
	if err != nil {
		return err
	}
	// With the total in the seed, thinning a thinned row draws afresh.
	w.r.Start(row.Key, total)
	w.kept = buffer.Resize(w.kept, len(row.Values))
	left := total
	for i, side := range w.sides {
		if w.opts.Exact && i < len(w.sides)-1 {
			want := big.NewInt(total)
			want.Quo(want.Mul(want, side.Share.Num()), side.Share.Denom())
			w.r.Take(w.kept, row.Values, left, want.Int64())
			left -= want.Int64()
		} else {
			w.r.Thin(w.kept, row.Values, w.chances[i])
		}
		for j, x := range w.kept {
			if row.Values[j] -= x; x > 0 {
				w.built[i].Add(row.Cols[j], x)
			}
		}
		w.built[i].EndRow(row.Key)
	}
	return nil
}
