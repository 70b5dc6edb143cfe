package regroup

import (
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Sum returns a Pass that adds up the rows which get the same key. newKey sees the rows one at a
// time, in order. It returns "" to drop one.
func Sum(pass triplet.Pass, opts Options, newKey func(key string) (string, error)) triplet.Pass {
	rekeyed := steps.InOrder(pass, func(b *triplet.Batch) error {
		kept := b.Rows[:0]
		for _, row := range b.Rows {
			key, err := newKey(row.Key)
			if err != nil {
				return row.Wrap(err)
			}
			if key != "" {
				row.Key = key
				kept = append(kept, row)
			}
		}
		b.Rows = kept
		b.Declared.Rows = nil
		return nil
	})
	return Rows(rekeyed, false, opts)
}
