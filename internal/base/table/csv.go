package table

import (
	"bytes"
	"io"
	"regexp"
)

// A CSV rewrites the tab-separated lines of dmkit's writers with commas, and quotes as RFC 4180 does.
// It passes on each line as soon as it has the end of it.
//
// Quotes do not stop a spreadsheet from running a cell as a formula. So a cell that starts
// like one gets an apostrophe before it, unless it is a negative number outside the keys.
type CSV struct {
	// Guarded is the first cell that got an apostrophe, without it, or "".
	Guarded string

	w       io.Writer
	keys    int
	partial []byte // a line whose end is yet to come
	out     []byte
}

// NewCSV returns a CSV that writes to w. The first keys cells of a line are never numbers.
func NewCSV(w io.Writer, keys int) *CSV { return &CSV{w: w, keys: keys} }

func (c *CSV) Write(text []byte) (int, error) {
	c.out = c.out[:0]
	for line := range bytes.Lines(text) {
		c.partial = append(c.partial, line...)
		whole, ok := bytes.CutSuffix(c.partial, []byte{'\n'})
		if ok {
			c.addLine(whole)
			c.partial = c.partial[:0]
		}
	}
	if _, err := c.w.Write(c.out); err != nil {
		return 0, err
	}
	return len(text), nil
}

func (c *CSV) addLine(line []byte) {
	column := 0
	for cell := range bytes.SplitSeq(line, []byte{'\t'}) {
		c.addCell(cell, column < c.keys)
		c.out = append(c.out, ',')
		column++
	}
	c.out[len(c.out)-1] = '\n'
}

// addCell takes a cell as textio.AppendKey writes it: one that starts with a quote is quoted.
func (c *CSV) addCell(cell []byte, isKey bool) {
	wasQuoted := len(cell) > 1 && cell[0] == '"'
	if wasQuoted {
		cell = bytes.ReplaceAll(cell[1:len(cell)-1], []byte(`""`), []byte(`"`))
	}
	guarded := startsFormula(cell) && (isKey || !negativeNumber.Match(cell))
	// A semicolon separates cells where the comma is the decimal mark.
	if !wasQuoted && !guarded && !bytes.ContainsAny(cell, ",;\"\r") {
		c.out = append(c.out, cell...)
		return
	}
	c.out = append(c.out, '"')
	if guarded {
		c.out = append(c.out, '\'')
		if c.Guarded == "" {
			c.Guarded = string(cell)
		}
	}
	c.out = append(c.out, bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...)
	c.out = append(c.out, '"')
}

// negativeNumber matches those that textio.AppendStatistic writes.
var negativeNumber = regexp.MustCompile(`^-(?:inf|\d+(?:\.\d+)?(?:e[-+]\d+)?)$`)

// startsFormula looks past spaces, which a spreadsheet may trim.
func startsFormula(cell []byte) bool {
	cell = bytes.TrimLeft(cell, " ")
	return len(cell) > 0 && bytes.IndexByte([]byte("=+-@\t\r"), cell[0]) >= 0
}
