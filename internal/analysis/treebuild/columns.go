package treebuild

import (
	"regexp"
	"slices"
	"strconv"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A columnPreview is what the first lines of a table show of one of its columns.
type columnPreview struct {
	heading string
	cells   []string // those that are not empty
}

// columnsOf cuts the lines below a header into columns. It passes over comments and totals.
func columnsOf(header [][]byte, lines [][][]byte) []columnPreview {
	columns := make([]columnPreview, len(header))
	for j, heading := range header {
		columns[j].heading = string(heading)
	}
	for _, fields := range lines {
		if isComment(fields) || totalsLabel.Match(fields[0]) {
			continue
		}
		for j, field := range fields[:min(len(fields), len(columns))] {
			if len(field) > 0 {
				columns[j].cells = append(columns[j].cells, string(field))
			}
		}
	}
	return columns
}

var idHeading = regexp.MustCompile(`(?i)^#?((feature|z?otu|asv)[ _.-]?(id)?|user_genome)$`)

// isID reports whether the heading is one that a program gives to its features.
func (c columnPreview) isID() bool { return idHeading.MatchString(c.heading) }

// isNamed reports whether the heading could stand above keys.
func (c columnPreview) isNamed() bool { return c.isID() || textio.IsNameHeading(c.heading) }

// isText reports whether some cell is no number.
func (c columnPreview) isText() bool {
	return slices.ContainsFunc(c.cells, func(cell string) bool { return !textio.LooksNumeric([]byte(cell)) })
}

// isMeasure reports whether the cells are numbers that cannot be keys, since they repeat.
func (c columnPreview) isMeasure() bool { return !c.isText() && c.repeats() }

func (c columnPreview) repeats() bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(c.cells)))
	return len(distinct) < len(c.cells)
}

// hasFractions reports whether the cells are numbers, of which some are not whole.
func (c columnPreview) hasFractions() bool {
	return !c.isText() && slices.ContainsFunc(c.cells, func(cell string) bool {
		v, _, ok := textio.Number([]byte(cell), ';')
		return ok && v != float64(int64(v))
	})
}

// numbersLines reports whether the cells count up from 0 or 1.
func (c columnPreview) numbersLines() bool {
	start := 1
	if len(c.cells) > 0 && c.cells[0] == "0" {
		start = 0
	}
	for i, cell := range c.cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

var totalsLabel = regexp.MustCompile(`(?i)^((grand|column)[ _]?)?(totals?|sums?):?$`)

// isLabelledTotals reports whether a line is called totals: by its key, or in its first cell
// if it has no key. A feature may have such a name too, so this alone does not settle it.
func isLabelledTotals(fields [][]byte, key int) bool {
	if key < len(fields) && !textio.IsMissing(fields[key]) {
		return totalsLabel.Match(fields[key])
	}
	return totalsLabel.Match(fields[0])
}

func noteTotals(notes advice.Notes, r *table.Reader, line int64) {
	notes.Addf("%s:%d: skipped a line of totals", r.Name, line)
}
