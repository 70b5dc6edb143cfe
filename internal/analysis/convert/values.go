package convert

import (
	"math"

	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

func isNonzero(_ uint32, value float64) bool { return value != 0 }

// rounded rounds the values, and drops those that become zero.
func rounded(pass triplet.Pass) triplet.Pass {
	return inParallel(pass, func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			for j, v := range row.Values {
				row.Values[j] = math.Round(v)
			}
		}
		keepEntries(b, isNonzero)
		return nil
	})
}

// dropZeroCounts drops the zeros of a stream of counts. A residual of 0 marks an
// entry, so from the first batch with any other kind of value on, zeros stay.
// onReals is called once, with the first value that is no count.
func dropZeroCounts(pass triplet.Pass, onReals func(example float64)) triplet.Pass {
	var gate triplet.Gate
	var seenReals bool // only touched within the gate
	return inParallel(pass, func(b *triplet.Batch) error {
		hasZeros, nonCount := scanValues(b.Rows)
		dropZeros := false
		err := b.InOrder(&gate, func() error {
			if nonCount != 0 && !seenReals {
				seenReals = true
				onReals(nonCount)
			}
			dropZeros = hasZeros && !seenReals
			return nil
		})
		if err != nil {
			return err
		}
		if dropZeros {
			keepEntries(b, isNonzero)
		}
		return nil
	})
}

// scanValues reports whether any value is zero, and returns the first that is no count, or else 0.
func scanValues(rows []triplet.Row) (hasZeros bool, nonCount float64) {
	for i := range rows {
		for _, v := range rows[i].Values {
			hasZeros = hasZeros || v == 0
			if nonCount == 0 && !textio.IsCount(v) {
				nonCount = v
			}
		}
	}
	return hasZeros, nonCount
}
