package convert

import (
	"slices"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/regroup"
	"dmkit/pkg/triplet"
)

// sumBy adds up the rows of each group, whose name joins those in the sheets by bars.
// It drops the rows that lack a group in any sheet, and counts them in ungrouped.
func sumBy(pass triplet.Pass, sheets []*sheet.Grouping, opts regroup.Options, ungrouped *int64) triplet.Pass {
	groups := make([]string, len(sheets))
	return regroup.Sum(pass, opts, func(key string) (string, error) {
		for i, column := range sheets {
			groups[i] = column.Group(key)
		}
		if slices.Contains(groups, "") {
			*ungrouped++
			return "", nil
		}
		joined := strings.Join(groups, "|")
		return joined, label.Check(joined)
	})
}
