package pipeline

import (
	"slices"

	"dmkit/internal/base/sheet"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// KeyByFirstRow returns a Pass that finds the sheet's column of keys by the first row, before any
// worker sees that. It is for jobs in which every row needs a group, so that any row would serve.
// It does not read ahead, and so suits a live stream. sheet may be nil.
func KeyByFirstRow(pass triplet.Pass, sheet *sheet.Grouping) triplet.Pass {
	if !NeedsKeys(sheet) {
		return pass
	}
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		if len(b.Rows) == 0 {
			return nil
		}
		return sheet.Keys.Choose(slices.Values([]string{b.Rows[0].Key}))
	})
}

// KeyByAllRows finds the sheet's column of keys by all the rows, for jobs that let rows go without
// a group. It runs the pass only if the sheet leaves a choice. sheet may be nil.
func KeyByAllRows(pass triplet.Pass, sheet *sheet.Grouping) error {
	if !NeedsKeys(sheet) {
		return nil
	}
	var keys []string
	err := steps.Run(pass, func(b *triplet.Batch) error {
		for i := range b.Rows {
			keys = append(keys, b.Rows[i].Key)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return sheet.Keys.Choose(slices.Values(keys))
}

// NeedsKeys reports whether there is a sheet whose column of keys is yet to be found.
func NeedsKeys(sheet *sheet.Grouping) bool { return sheet != nil && !sheet.Keys.Settled() }
