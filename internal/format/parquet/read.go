// Package parquet reads a Parquet table as tab-separated text, for the readers of that, and writes long ones.
// Its library is large, so only the mains that need it import it. That sets [table.ParquetAsText].
package parquet

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	pq "github.com/parquet-go/parquet-go"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

func init() {
	table.ParquetAsText = asText
	sheet.ReadParquet = readColumns
}

// asText writes a Parquet table as text, with the headings as its first line.
func asText(w io.Writer, stored *io.SectionReader, asStored bool) error {
	return (&textWriter{w: bufio.NewWriter(w), asStored: asStored}).writeTable(stored)
}

// A textWriter writes one table as text.
type textWriter struct {
	w         *bufio.Writer
	keepNulls bool // as empty cells
	asStored  bool // the index stays last
	pandas    pandasMetadata
	order     []int // of the stored columns, as they are written
	headings  []string
	formats   []format
	line      []byte
	rows      int64 // written so far
}

func damaged(cause error) error {
	return fmt.Errorf("the Parquet file is damaged or cut short (%w); make or copy it again", cause)
}

func (t *textWriter) writeTable(stored *io.SectionReader) (err error) {
	defer func() {
		cause := recover()
		if cause != nil { // the library trusts some of what a file says
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	if err := checkFile(stored); err != nil {
		return damaged(err)
	}
	file, err := pq.OpenFile(stored, stored.Size(), pq.SkipPageIndex(true), pq.SkipBloomFilters(true))
	if err != nil {
		return damaged(err)
	}
	metadata, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(metadata), &t.pandas) // a file of another writer has none
	if err := t.writeHeadings(file.Schema().Fields()); err != nil {
		return err
	}
	for _, group := range file.RowGroups() {
		if err := t.writeGroup(group); err != nil {
			return err
		}
	}
	if t.rows != file.NumRows() {
		return damaged(fmt.Errorf("%d of %d rows", t.rows, file.NumRows()))
	}
	return t.w.Flush()
}

func (t *textWriter) writeHeadings(fields []pq.Field) error {
	for _, field := range fields {
		format := formatOf(field)
		if format == nil || strings.ContainsAny(field.Name(), separators) {
			return fmt.Errorf("column %q is not text, integers or floats; cast it or drop it", field.Name())
		}
		t.headings = append(t.headings, field.Name())
		t.formats = append(t.formats, format)
	}
	t.order = t.columnOrder()
	var shown []string
	for _, i := range t.order {
		shown = append(shown, t.headings[i])
	}
	return t.write([]byte(strings.Join(shown, "\t") + "\n"))
}

// columnOrder puts first the index that pandas stores last. It leaves out one that only numbered the lines of
// a list of entries before that was filtered.
func (t *textWriter) columnOrder() []int {
	const entryFields = 3
	var index, data []int
	for i, heading := range t.headings {
		if !t.asStored && t.pandas.hasInIndex(heading) {
			index = append(index, i)
		} else {
			data = append(data, i)
		}
	}
	if !t.keepNulls && len(data) == entryFields && len(index) == 1 && t.pandas.isRowNumbers(t.headings[index[0]]) {
		return data
	}
	return slices.Concat(index, data)
}

func (t *textWriter) writeGroup(group pq.RowGroup) (err error) {
	if group.NumRows() == 0 { // as pyarrow writes for an empty table; the library cannot seek in it
		return nil
	}
	rows := group.Rows()
	defer func() { err = errors.Join(err, rows.Close()) }()
	batch := make([]pq.Row, 256)
	for {
		n, readErr := rows.ReadRows(batch)
		if readErr != nil && readErr != io.EOF {
			return damaged(readErr)
		}
		for _, row := range batch[:n] {
			if err := t.writeRow(row); err != nil {
				return err
			}
		}
		if readErr == io.EOF || n == 0 {
			return nil
		}
	}
}

// separators would end a field of the text.
const separators = "\t\r\n"

func (t *textWriter) writeRow(row pq.Row) error {
	t.rows++
	if len(row) == 0 || len(row) != len(t.formats) {
		return damaged(fmt.Errorf("row %d has %d values", t.rows, len(row)))
	}
	t.line = t.line[:0]
	for _, i := range t.order {
		value := row[i]
		start := len(t.line)
		switch {
		case !value.IsNull():
			t.line = t.formats[i](t.line, value)
		case !t.keepNulls:
			return fmt.Errorf("row %d: %q is null; fill it in, or drop the row or the column", t.rows, t.headings[i])
		}
		if bytes.ContainsAny(t.line[start:], separators) {
			return fmt.Errorf("row %d: %q holds a tab or a line break; replace it", t.rows, t.headings[i])
		}
		if !t.keepNulls && value.Kind() == pq.ByteArray && needsQuotes(label.View(t.line[start:])) {
			t.line = textio.AppendQuoted(t.line[:start], string(t.line[start:]))
		}
		t.line = append(t.line, '\t')
	}
	t.line[len(t.line)-1] = '\n'
	return t.write(t.line)
}

func (t *textWriter) write(line []byte) error {
	_, err := t.w.Write(line)
	return err
}

// needsQuotes reports whether a bare text would be read as another, or start a comment.
func needsQuotes(text string) bool {
	return text != "" && (label.NeedsQuotes(text) || text[0] == '#' || text[0] == '%')
}
