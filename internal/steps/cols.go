package steps

import (
	"slices"

	"dmkit/internal/base/label"
	"dmkit/pkg/triplet"
)

func contains(keys *triplet.Labels, key string) bool {
	_, ok := keys.Find(key)
	return ok
}

// KeepCols drops the columns that are not in kept, from the declarations too.
func KeepCols(pass triplet.Pass, kept *triplet.Labels) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		var stays []bool // by column, so that a worker looks each key up once
		return func(b *triplet.Batch) error {
			for col := len(stays); col < b.Cols.Len(); col++ {
				stays = append(stays, contains(kept, b.Cols.Key(uint32(col))))
			}
			KeepEntries(b, func(col uint32, _ float64) bool { return stays[col] })
			if b.Declared.Cols != nil {
				b.Declared.Cols = Intersect(b.Declared.Cols, kept)
			}
			return nil
		}
	})
}

// Intersect returns the part of axis that is in kept, in the order of axis.
func Intersect(axis *triplet.Axis, kept *triplet.Labels) *triplet.Axis {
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
