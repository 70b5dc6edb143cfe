package wide

import (
	"dmkit/internal/base/table"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// fillBatch reads lines until a batch is full, and reports whether there are more. readLine adds to built and to
// rows. Each batch declares its own rows, the empty ones too.
func fillBatch(
	b *triplet.Batch, built *triplet.Builder, lines *table.Reader, rows *source.Axis,
	readLine func(*triplet.Builder) error,
) (more bool, err error) {
	first := rows.Names.Len()
	more = true
	// The lines are bounded too, since one of zeros adds no entries.
	for len(built.Cols) < triplet.BatchEntries && rows.Names.Len()-first < triplet.BatchEntries {
		more = lines.Scan()
		if !more {
			break
		}
		if err := readLine(built); err != nil {
			return false, lines.Wrap(err)
		}
	}
	b.Declared.Rows = rows.Declared(first)
	return more, lines.Err()
}
