package convert

import (
	"slices"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/regroup"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// sumBy adds up the rows of each group, whose name joins those in the sheets by bars.
// It drops the rows that lack a group in any sheet, and counts them in ungrouped.
func sumBy(pass triplet.Pass, sheets []*sheet.Grouping, opts regroup.Options, ungrouped *int64) triplet.Pass {
	groups := make([]string, len(sheets))
	keyByGroup := func(b *triplet.Batch) error {
		kept := b.Rows[:0]
		for _, row := range b.Rows {
			for i, sheet := range sheets {
				groups[i] = sheet.Group(row.Key)
			}
			if slices.Contains(groups, "") {
				*ungrouped++
				continue
			}
			row.Key = strings.Join(groups, "|")
			if err := label.Check(row.Key); err != nil {
				return err
			}
			kept = append(kept, row)
		}
		b.Rows = kept
		b.Declared.Rows = nil
		return nil
	}
	return regroup.Rows(steps.InOrder(pass, keyByGroup), false, opts) // which sums the rows that share a key
}
