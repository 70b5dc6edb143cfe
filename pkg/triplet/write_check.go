package triplet

import (
	"errors"
	"fmt"

	"dmkit/internal/base/label"
)

// A Writer refuses a batch that it could not read back. To keep that cheap, the checks of
// single entries are made where the encoders look at them anyway.

var errOtherLabels = errors.New(
	"the batch's Cols do not extend those of the batch before; give each stream a Writer of its own")

// checkRows makes the checks that need no look at an entry.
func checkRows(b *Batch) error {
	if len(b.Rows) > 0 && b.Cols == nil {
		return errors.New("the batch's Cols are nil; name its columns with NewLabels")
	}
	for i := range b.Rows {
		row := &b.Rows[i]
		if err := label.Check(row.Key); err != nil {
			return row.Wrap(err)
		}
		if len(row.Cols) != len(row.Values) {
			return row.Wrap(fmt.Errorf("it has %d columns but %d values", len(row.Cols), len(row.Values)))
		}
	}
	return nil
}

// checkEntry refuses a column without a name, and a value that is not finite.
func checkEntry(row *Row, i int, names *Labels) error {
	col := row.Cols[i]
	if int64(col) >= int64(names.Len()) {
		return row.Wrap(fmt.Errorf("it has column number %d, but the batch's Cols name only %d", col, names.Len()))
	}
	if !isFinite(row.Values[i]) {
		return row.Wrap(fmt.Errorf("the value of %.60q is %g, but must be finite", names.Key(col), row.Values[i]))
	}
	return nil
}

// checkEntries returns the fault of the first bad entry of b.
func checkEntries(b *Batch) error {
	for r := range b.Rows {
		row := &b.Rows[r]
		for i := range row.Cols {
			if err := checkEntry(row, i, b.Cols); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkNewLabels checks the names that no earlier batch had. It runs in order.
func (w *Writer) checkNewLabels(names *Labels) error {
	if names == nil {
		return nil
	}
	for ; w.checked < names.Len(); w.checked++ {
		if err := label.Check(names.Key(uint32(w.checked))); err != nil {
			return fmt.Errorf("column number %d: %w", w.checked, err)
		}
	}
	return nil
}

// checkSameLabels refuses names that differ from those that the stream has defined, under
// which their entries would be written. It runs in order.
func (p *packer) checkSameLabels(names *Labels) error {
	defined := len(p.codes)
	if defined > 0 && !shareStorage(p.names, names) {
		for id := range uint32(min(defined, names.Len())) {
			if names.Key(id) != p.names.Key(id) {
				return errOtherLabels
			}
		}
	}
	if names.Len() >= defined {
		p.names = names
	}
	return nil
}

// shareStorage reports whether two lists that are not empty keep their keys in the same
// memory, so that one extends the other. A growing list moves only when it doubles.
func shareStorage(a, b *Labels) bool {
	first, _ := label.Padded(a.list(), 0)
	second, _ := label.Padded(b.list(), 0)
	return &first[0] == &second[0]
}
