package foreign

import (
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// MaxSpelledRows bounds the numbered rows that are declared by name. A file declares any
// number of them in a few bytes, and each name takes memory. Past it, they go undeclared.
const MaxSpelledRows = 1 << 24

// prefixed puts prefix before the key of every row, in the declarations too.
func prefixed(pass triplet.Pass, prefix string) triplet.Pass {
	return steps.InParallel(pass, func(b *triplet.Batch) error {
		for i := range b.Rows {
			row := &b.Rows[i]
			row.Key = prefix + row.Key
			if err := label.Check(row.Key); err != nil {
				return row.Wrap(err)
			}
		}
		return prefixDeclared(&b.Declared, prefix)
	})
}

// prefixDeclared replaces the axis of the rows, which it does not change, by one with the prefix.
func prefixDeclared(declared *triplet.Shape, prefix string) error {
	axis := declared.Rows
	if axis == nil {
		return nil
	}
	numbered := axis.Names == nil
	if numbered && axis.Size > MaxSpelledRows {
		declared.Rows = nil
		return nil
	}
	names := make([]string, axis.Size)
	for i := range names {
		if numbered {
			names[i] = prefix + strconv.Itoa(i+1)
		} else {
			names[i] = prefix + axis.Names[i]
		}
		if err := label.Check(names[i]); err != nil {
			return err
		}
	}
	declared.Rows = triplet.Named(names)
	return nil
}
