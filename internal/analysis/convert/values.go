package convert

import (
	"math"

	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

func isNonzero(_ uint32, value float64) bool { return value != 0 }

// rounded rounds the values, and drops those that become zero.
func rounded(pass triplet.Pass) triplet.Pass {
	return steps.InParallel(pass, func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			for j, v := range row.Values {
				row.Values[j] = math.Round(v)
			}
		}
		keepEntries(b, isNonzero)
		return nil
	})
}
