package matrix

import "fmt"

// A few entries can declare any shape, and most outputs spell out its empty parts too.
// Each of these limits stands for ten gigabytes or more that hold no data.
const (
	maxEmptyKeys = 1e9  // rows and columns without an entry, together
	maxWideZeros = 1e11 // in a dense table
)

// checkEmptiness refuses a shape that is out of all proportion to the entries.
func (w *Writer) checkEmptiness() error {
	const cure = "correct the declared shape, or write .tsv or .dmb, which hold only the entries"
	rows := w.rowOrder.Len()
	cols := w.colOrder.Len()
	if w.emptyKeysWritten() > maxEmptyKeys {
		return fmt.Errorf("%d rows by %d columns are past the limit of 10^9 empty rows and columns; %s",
			rows, cols, cure)
	}
	if w.opts.Format == Wide && rows*cols-w.entries > maxWideZeros {
		return fmt.Errorf("%d rows by %d columns are past the limit of 10^11 zeros in a table; %s", rows, cols, cure)
	}
	return nil
}

// emptyKeysWritten counts the rows and columns that have no entry, and yet take up room in the output.
func (w *Writer) emptyKeysWritten() int64 {
	rows := w.rowOrder.Len() - int64(len(w.rows))
	cols := w.colOrder.Len()
	for _, used := range w.used {
		if used {
			cols--
		}
	}
	nameless := w.opts.WriteNames == nil
	switch {
	case nameless && w.opts.Format == Market:
		return 0
	case nameless && w.opts.Format == NumPy: // which has an offset for each row
		return rows
	}
	return rows + cols
}
