package convert

import (
	"slices"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

func contains(keys *triplet.Labels, key string) bool {
	_, ok := keys.Find(key)
	return ok
}

// keepEntries drops the entries that keep refuses, and the rows that then have none.
func keepEntries(b *triplet.Batch, keep func(col uint32, value float64) bool) {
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

// keepRows drops the rows that keep refuses. From the first batch that declares rows
// on, each batch declares just the rows that it keeps.
func keepRows(pass triplet.Pass, keep func(*triplet.Row) bool) triplet.Pass {
	pass = steps.InParallel(pass, func(b *triplet.Batch) error {
		b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return !keep(&row) })
		return nil
	})
	declares := false
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		declares = declares || b.Declared.Rows != nil
		if declares {
			b.Declared.Rows = declareRows(b.Rows)
		}
		return nil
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

// keepCols drops the columns that are not in kept, from the declarations too.
func keepCols(pass triplet.Pass, kept *triplet.Labels) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		var stays []bool // by column, so that a worker looks each key up once
		return func(b *triplet.Batch) error {
			for col := len(stays); col < b.Cols.Len(); col++ {
				stays = append(stays, contains(kept, b.Cols.Key(uint32(col))))
			}
			keepEntries(b, func(col uint32, _ float64) bool { return stays[col] })
			if b.Declared.Cols != nil {
				b.Declared.Cols = intersect(b.Declared.Cols, kept)
			}
			return nil
		}
	})
}

// intersect returns the part of axis that is in kept, in the order of axis.
func intersect(axis *triplet.Axis, kept *triplet.Labels) *triplet.Axis {
	names := []string{} // not nil, which would declare numbers
	if axis.Names != nil {
		for _, name := range axis.Names {
			if contains(kept, name) {
				names = append(names, name)
			}
		}
		return triplet.Named(names)
	}

	// A numbered axis may be of any size, so go through the list instead.
	for _, name := range label.Keys((*label.List)(kept), 0) {
		n, isInteger := label.Integer(name)
		if isInteger && n >= 1 && n <= axis.Size {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, label.Compare)
	return triplet.Named(names)
}
