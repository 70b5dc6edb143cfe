package convert

import (
	"math"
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

// keepRows drops the rows that keep refuses. From the first batch that declares rows
// on, each batch declares just the rows that it keeps.
func keepRows(pass triplet.Pass, keep func(*triplet.Row) bool) triplet.Pass {
	declares := false
	return steps.InOrder(steps.KeepRows(pass, keep), func(b *triplet.Batch) error {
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
			steps.KeepEntries(b, func(col uint32, _ float64) bool { return stays[col] })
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
