// Package summary writes the tables that describe counts, statistics and models.
//
// An error in writing stays in the bufio.Writer, and surfaces when the caller flushes it.
// digits is always the number of significant digits.
package summary

import (
	"bufio"
	"cmp"

	"dmkit/internal/base/table"
	"dmkit/internal/format/foreign"
	"dmkit/internal/steps"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Rows writes each row's total and number of nonzeros, and the share of its total that each pattern picks.
func Rows(w *bufio.Writer, pass triplet.Pass, patterns []*foreign.Pattern) error {
	headings := []string{"row", "total", "nnz"}
	for _, p := range patterns {
		headings = append(headings, "share_"+p.Text)
	}
	table.NewWriter(w, 0, headings...) // only for the header
	err := steps.MapReduce(pass, func() (triplet.Worker, func() error) {
		var lines table.Buffer
		var shares []func(*triplet.Labels, *triplet.Row) float64
		for _, p := range patterns {
			shares = append(shares, p.NewShare())
		}
		return func(b *triplet.Batch) error {
			for _, row := range b.Rows {
				total, err := dmcore.Total(row.Values)
				if err != nil {
					return row.Wrap(err)
				}
				lines.Text(row.Key).Int(total).Int(int64(len(row.Cols)))
				for _, share := range shares {
					lines.Reals(share(b.Cols, &row))
				}
				lines.End()
			}
			return nil
		}, func() error { return lines.MoveTo(w) }
	})
	for _, p := range patterns {
		err = cmp.Or(err, p.Check())
	}
	return err
}

// Features writes each feature's total and number of nonzeros.
func Features(w *bufio.Writer, stats *dmcore.Stats) {
	t := table.NewWriter(w, 0, "col", "total", "nnz")
	for name, size := range stats.Features() {
		t.Row(name, func(b *table.Buffer) { b.Int(size.Total).Int(size.Nonzeros) })
	}
}

// Size writes the extent of a matrix as a summary.
func Size(w *bufio.Writer, size dmcore.Size) {
	t := table.NewWriter(w, 0)
	t.Int("rows", size.Rows)
	t.Int("cols", size.Cols)
	t.Int("nnz", size.Nonzeros)
	t.Int("total", size.Total)
}
