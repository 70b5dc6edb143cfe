package workbook

import (
	"bufio"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"dmkit/internal/base/textio"
)

// A textWriter writes the rows of a worksheet as lines of equal width.
type textWriter struct {
	*survey
	w *bufio.Writer
}

// A mergedCell repeats its text down to a row.
type mergedCell struct {
	text    string
	lastRow int
}

func (t *textWriter) writeRows(rows <-chan xlsxreader.Row) error {
	width := max(t.right-t.left+1, 2) // a tab on each line keeps commas and spaces from passing for separators
	fields := make([]string, width)
	merged := make([]mergedCell, width)
	written := 0
	for row := range rows {
		if row.Error != nil {
			return fmt.Errorf("row %d cannot be read (%w); clear its formats, or save it as CSV", row.Index, row.Error)
		}
		for i, above := range merged {
			fields[i] = ""
			if row.Index <= above.lastRow {
				fields[i] = above.text
			}
		}
		for _, cell := range row.Cells {
			at := place{row.Index, cell.ColumnIndex() + 1}
			text := t.text(cell, at)
			if text == "" || at.column < t.left || at.column > t.right {
				continue
			}
			fields[at.column-t.left] = text
			merged[at.column-t.left] = mergedCell{text, t.mergedTo[at]}
		}
		if row.Index <= written || row.Index > mostRows {
			return errUnplaced
		}
		_, err := t.w.WriteString(strings.Repeat("\n", row.Index-written-1) + strings.Join(fields, "\t") + "\n")
		if err != nil {
			return err
		}
		written = row.Index
	}
	return nil
}

// text returns the stored value of a cell as a field.
func (t *textWriter) text(cell xlsxreader.Cell, at place) string {
	corrected, ok := t.corrected[at]
	switch {
	case ok:
		return field(corrected)
	case cell.Type == xlsxreader.TypeNumerical:
		return numberField(cell.Value)
	case cell.Type == xlsxreader.TypeBoolean && cell.Value == "0":
		return "FALSE"
	case cell.Type == xlsxreader.TypeBoolean && cell.Value == "1":
		return "TRUE"
	}
	return field(cell.Value)
}

// numberField writes a number as it would be typed. Excel stores 1.1 as 1.1000000000000001, and it may be a key.
func numberField(stored string) string {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil || !strings.ContainsAny(stored, ".eE") {
		return field(stored)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// breaks matches tabs and line breaks, also in the escaped form that workbooks use.
var breaks = regexp.MustCompile(`([\t\r\n]|_x000[9AD]_)+`)

// field puts a text on one line, in quotes if it needs them.
func field(text string) string {
	if strings.ContainsAny(text, "\t\r\n_") {
		text = breaks.ReplaceAllString(text, " ")
	}
	text = strings.TrimSpace(text)
	if !strings.Contains(text, `"`) {
		return text
	}
	return string(textio.AppendKey(nil, text))
}
