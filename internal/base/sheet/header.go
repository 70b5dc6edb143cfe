package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A sheet may have titles and remarks above its header, or no header at all. So the header is
// found by a heading that the user names: it is the first row that has that text and is no
// title. If that row turns out to be data, the name was a value, and is refused.

// headRows is how far down a header may stand.
const headRows = 60

// A columnPlace is where a column's data are.
type columnPlace struct {
	column int
	top    int // the first row below the header; 0 if the column was not named by a heading
}

// locate finds a column by its heading, or its number from 1.
func (g *cellGrid) locate(name string, notes advice.Notes) (columnPlace, error) {
	number, err := strconv.Atoi(name)
	isNumber := err == nil
	// Only the first row can have a number for a heading.
	if isNumber && !slices.Contains(g.rows[0].cells(), name) && number >= 1 && number <= widest(g.rows) {
		return columnPlace{column: number - 1}, nil
	}

	var headings []string // of the likeliest header so far
	for i, row := range g.rows[:min(len(g.rows), headRows)] {
		column := indexOfHeading(row.cells(), name)
		if column >= 0 && !g.isTitle(i, len(headings)) {
			if !g.isData(i, column) {
				return columnPlace{column: column + g.shift(i, notes), top: i + 1}, nil
			}
			if isNumber && number >= 1 && number <= row.width() {
				return columnPlace{column: number - 1}, nil
			}
			return columnPlace{}, g.notHeading(name, i, column)
		}
		if row.filled() > len(headings) && !isRemark(row.cell(0)) && !g.followsShortHeader(i) {
			headings = row.cells()
		}
	}
	return columnPlace{}, fmt.Errorf("%s: there is no column %q; choose from %s", g.Name, name, label.Few(headings, 20))
}

func (g *cellGrid) notHeading(name string, i, column int) error {
	return fmt.Errorf("%s:%d: %q is a value in column %d, not a heading; name a column by its heading or number",
		g.Name, g.rows[i].line, name, column+1)
}

// indexOfHeading prefers an exact match to one in another case.
func indexOfHeading(cells []string, name string) int {
	if i := slices.Index(cells, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// isTitle reports whether row i is too narrow for a header. widthAbove is that of the rows above it.
func (g *cellGrid) isTitle(i, widthAbove int) bool {
	filled := g.rows[i].filled()
	headsOneColumn := i+1 < len(g.rows) && g.rows[i+1].width() == 2 // as R writes it
	return filled < widthAbove || filled == 1 && !headsOneColumn
}

// followsShortHeader reports whether the first row is R's header, one cell short of row i.
func (g *cellGrid) followsShortHeader(i int) bool {
	first := g.rows[0]
	return i > 0 && first.filled() > 1 && !isRemark(first.cell(0)) &&
		g.rows[i].filled() == first.width()+1 && !g.looksLikeHeader(i)
}

// isData reports whether row i, whose cell in column was taken for a heading, is in fact data:
// the table has begun above it, or the same text comes again below it.
func (g *cellGrid) isData(i, column int) bool {
	if g.looksLikeHeader(i) {
		return false
	}
	row := g.rows[i]
	repeatsCell := func(below gridRow) bool {
		isHeaderAgain := below.text == row.text // in sheets that were joined
		return below.cell(column) == row.cell(column) && !isHeaderAgain
	}
	if slices.ContainsFunc(g.rows[i+1:], repeatsCell) && !g.hasShortHeaderAt(i) {
		return true
	}
	for _, above := range slices.Backward(g.rows[:i]) {
		first := above.cell(0)
		isComment := strings.HasPrefix(first, "#") && !isKeyHeading(first)
		switch {
		case strings.HasPrefix(first, "[") && above.filled() == 1: // a section, as in Illumina's sheets
			return false
		case isComment || strings.HasSuffix(first, ":"):
			continue
		case above.filled() >= max(2, row.filled()-1): // R's header is one cell short
			return true
		}
	}
	return false
}

// looksLikeHeader reports whether row i shows itself to be a header: it starts with a usual
// heading of keys, or has a word above a column of numbers.
func (g *cellGrid) looksLikeHeader(i int) bool {
	row := g.rows[i]
	if isKeyHeading(row.cell(0)) || i == 0 && row.cell(0) == "" {
		return true
	}
	const fewestNumbers = 2
	below := g.rows[i+1 : min(len(g.rows), i+headRows)]
	for column, cell := range row.cells() {
		if len(below) < fewestNumbers || isNumber(cell) || textio.IsMissing([]byte(cell)) {
			continue
		}
		if !slices.ContainsFunc(below, func(r gridRow) bool { return !isNumber(r.cell(column)) }) {
			return true
		}
	}
	return false
}

// shift returns 1 if the header in row i has no cell above the keys, as from R's write.table, or else 0.
func (g *cellGrid) shift(i int, notes advice.Notes) int {
	if g.hasShortHeaderAt(i) {
		return 1
	}
	header := g.rows[i]
	below := g.rows[i+1:]
	isNoWider := func(r gridRow) bool { return r.width() != header.width()+1 }
	if len(below) > 0 && !slices.ContainsFunc(below, isNoWider) && !isKeyHeading(header.cell(0)) {
		notes.Addf("warning: %s:%d: each line below ends in an empty cell that has no heading; "+
			"if it is the first column that has none, as in R's write.table, give it one", g.Name, header.line)
	}
	return 0
}

// hasShortHeaderAt reports whether the data have one more column than row i. All rows are asked,
// since that column may be empty in some, and a stray note beside one row makes no column.
func (g *cellGrid) hasShortHeaderAt(i int) bool {
	header := g.rows[i]
	below := g.rows[i+1:]
	width := header.width() + 1
	var wider, filled int
	for _, row := range below {
		if row.width() >= width {
			wider++
		}
		if row.filled() == width {
			filled++
		}
	}
	if filled == 0 {
		return false
	}
	if 2*wider > len(below) {
		return true
	}
	// An editor may have trimmed the empty cells from the other rows.
	return below[0].filled() == width && !isKeyHeading(header.cell(0))
}

// isKeyHeading reports whether text is a usual heading of keys.
func isKeyHeading(text string) bool {
	bare := strings.NewReplacer("_", "", " ", "", ".", "", "-", "", "#", "").Replace(strings.ToLower(text))
	switch bare {
	case "sample", "sampleid", "samplename", "run", "barcode", "cell", "cellid", "row", "key":
		return true
	}
	return textio.IsNameHeading(text)
}

// isRemark reports whether a row's first cell starts a comment, or a directive of QIIME 2.
// Any other # may belong to a key, or to a heading such as #SampleID.
func isRemark(first string) bool {
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#q2:")
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
