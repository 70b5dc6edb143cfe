// Package summary writes the tables that describe counts, statistics and models.
//
// An error in writing stays in the bufio.Writer, and surfaces when the caller flushes it.
// digits is always the number of significant digits.
package summary

import (
	"bufio"

	"dmkit/internal/base/table"
	"dmkit/internal/steps"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Rows writes each row's total and number of nonzeros, in the order of the input.
func Rows(w *bufio.Writer, pass triplet.Pass) error {
	table.NewWriter(w, 0, "row", "total", "nnz") // only for the header
	return steps.MapReduce(pass, func() (triplet.Worker, func() error) {
		var lines table.Buffer
		return func(b *triplet.Batch) error {
			for _, row := range b.Rows {
				total, err := dmcore.Total(row.Values)
				if err != nil {
					return row.Wrap(err)
				}
				lines.Text(row.Key).Int(total).Int(int64(len(row.Cols))).End()
			}
			return nil
		}, func() error { return lines.MoveTo(w) }
	})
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
