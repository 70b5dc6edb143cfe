package convert

import (
	"dmkit/internal/base/sheet"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// tickDeclared ticks the keys of an axis. They are there even if they have no entries. Either may be nil.
func tickDeclared(list *sheet.KeyList, axis *triplet.Axis) {
	if list == nil || axis == nil {
		return
	}
	for _, key := range steps.Intersect(axis, keysOf(list)).Names {
		list.Tick(key)
	}
}

// tickListed returns a Pass that ticks off the keys of its rows and columns.
func tickListed(pass triplet.Pass, rows, cols *sheet.KeyList) triplet.Pass {
	var ticked uint32 // the number of columns
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		tickDeclared(rows, b.Declared.Rows)
		tickDeclared(cols, b.Declared.Cols)
		for i := range b.Rows {
			rows.Tick(b.Rows[i].Key)
		}
		for ; int(ticked) < b.Cols.Len(); ticked++ {
			cols.Tick(b.Cols.Key(ticked))
		}
		return nil
	})
}

func keysOf(list *sheet.KeyList) *triplet.Labels { return (*triplet.Labels)(list.Keys) }
