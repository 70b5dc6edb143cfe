package convert

import (
	"math"
	"slices"
	"strings"

	"dmkit/internal/format/foreign"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// redeclared is for a pass that has lost rows. From the first batch that declares rows
// on, each batch declares just the rows that it has.
func redeclared(pass triplet.Pass) triplet.Pass {
	declares := false
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		declares = declares || b.Declared.Rows != nil
		if declares {
			b.Declared.Rows = declareRows(b.Rows)
		}
		return nil
	})
}

// dropCols leaves out the columns that a pattern picks, from the declared names too.
func dropCols(pass triplet.Pass, pattern *foreign.Pattern) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		var picked []bool // by column
		return func(b *triplet.Batch) error {
			for col := len(picked); col < b.Cols.Len(); col++ {
				picked = append(picked, pattern.Matches(b.Cols.Key(uint32(col))))
			}
			steps.KeepEntries(b, func(col uint32, _ float64) bool { return !picked[col] })
			if b.Declared.Cols != nil && b.Declared.Cols.Names != nil {
				b.Declared.Cols = triplet.Named(slices.DeleteFunc(slices.Clone(b.Declared.Cols.Names), pattern.Matches))
			}
			return nil
		}
	})
}

// declareRows copies the keys, since a declaration outlives the buffers of its batch.
func declareRows(rows []triplet.Row) *triplet.Axis {
	keys := make([]string, len(rows))
	for i := range rows {
		keys[i] = strings.Clone(rows[i].Key)
	}
	return triplet.Named(keys)
}

// rounded rounds the values, and drops those that become zero.
func rounded(pass triplet.Pass) triplet.Pass {
	return steps.InParallel(pass, func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			for j, v := range row.Values {
				row.Values[j] = math.Round(v)
			}
		}
		steps.DropZeros(b)
		return nil
	})
}
