package table

import "dmkit/internal/base/textio"

// A separator that is less preferred also turns up inside fields: a comma in a
// description, a space in a name. It may then cut a few more lines alike than the true
// one does. So to displace a preferred separator, it must cut this many times as many.
const (
	punctuationMargin = 1.5
	spaceMargin       = 2.5 // spaces are in any text, titles and notes included
)

// A candidate is a separator, with the number of lines that it cuts alike.
type candidate struct {
	sep   byte
	lines int
}

// Separator returns that of a table whose lines, none of them empty, are all at hand.
func Separator(lines [][]byte) byte {
	var first []numberedLine
	for _, line := range lines[:min(len(lines), mostAheadLines)] {
		first = append(first, numberedLine{text: line})
	}
	return chooseSeparator(first)
}

// chooseSeparator returns the first separator, in order of preference, that cuts most of
// the lines into the same number of fields. It is a tab if none cuts any.
func chooseSeparator(lines []numberedLine) byte {
	best := candidate{sep: '\t'}
	for _, sep := range []byte(textio.Separators) {
		next := candidate{sep, linesCutAlike(lines, sep)}
		if next.displaces(best, lines) {
			best = next
		}
	}
	return best.sep
}

// linesCutAlike returns the most lines that sep cuts into the same number of fields, of
// two or more. Comments do not count.
func linesCutAlike(lines []numberedLine, sep byte) int {
	linesOfWidth := map[int]int{}
	most := 0
	for _, line := range lines {
		width := len(textio.Split(nil, line.text, sep))
		if width <= 1 || line.isComment() {
			continue
		}
		if sep == '\t' { // a tab is hardly ever text, so ragged lines count as alike
			width = 0
		}
		linesOfWidth[width]++
		most = max(most, linesOfWidth[width])
	}
	return most
}

// displaces reports whether c is the better separator, though preferred comes before it.
func (c candidate) displaces(preferred candidate, lines []numberedLine) bool {
	switch {
	case c.sep == ' ':
		return float64(c.lines) > spaceMargin*float64(preferred.lines)
	case c.sep == ',' && preferred.sep == ';':
		// Each is common in the other's fields, as a decimal comma or between the ranks
		// of a taxonomy. So neither has a margin.
		if c.lines == preferred.lines {
			return commasLead(lines)
		}
		return c.lines > preferred.lines
	}
	return float64(c.lines) > punctuationMargin*float64(preferred.lines)
}

// commasLead reports whether a comma ends the first field of each line, as in "id,k__A;p__B".
func commasLead(lines []numberedLine) bool {
	for _, line := range lines {
		if line.isComment() {
			continue
		}
		toComma := textio.Split(nil, line.text, ',')[0]
		toSemicolon := textio.Split(nil, line.text, ';')[0]
		if len(toComma) > len(toSemicolon) {
			return false
		}
	}
	return true
}
