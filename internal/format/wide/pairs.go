package wide

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// pairHeading matches what is usually written above a column of pairs.
var pairHeading = newPattern(`(?i)^(row|col(umn)?|sample|feature|user|item|doc(ument)?|word|token|term|cell|barcode|` +
	`gene|guide|session|page|url|track|product|movie|source|target|from|to)s?([ ._-]?(id|name))?$`)

// PairsAsTriplets returns a text with a 1 after each line of file, which has a row and a column.
// It is closed with file.
func PairsAsTriplets(file *fileio.Input, notes advice.Notes) (*fileio.Input, error) {
	return file.Converted(func(out io.Writer, content *io.SectionReader) error {
		text, err := fileio.NewInput(file.Name, content)
		if err != nil {
			return err
		}
		defer text.Close()
		r, err := table.NewReader(text)
		if err != nil {
			return err
		}
		return copyPairs(bufio.NewWriter(out), r, notes)
	})
}

func copyPairs(w *bufio.Writer, r *table.Reader, notes advice.Notes) error {
	isFirst := true
	for r.Scan() {
		fields := textio.TrimEmpty(r.Fields)
		if table.IsComment(r.Fields) && (isFirst || len(fields) != 2) {
			continue
		}
		if len(fields) != 2 {
			return fmt.Errorf("line %d: %d fields, where a pair has a row and a column; keep those two, as with cut",
				r.Line, len(fields))
		}
		row, col := string(fields[0]), string(fields[1])
		if err := errors.Join(label.Check(row), label.Check(col)); err != nil {
			return fmt.Errorf("line %d: %w", r.Line, err)
		}
		isHeader := isFirst && pairHeading.MatchString(row) && pairHeading.MatchString(col)
		isFirst = false
		if isHeader {
			notes.Addf("%s: skipped the header %q, %q", r.Name, row, col)
			continue
		}
		line := append(textio.AppendQuoted(w.AvailableBuffer(), row), '\t')
		_, _ = w.Write(append(textio.AppendQuoted(line, col), "\t1\n"...)) // an error stays until the flush
	}
	return errors.Join(r.Err(), w.Flush())
}
