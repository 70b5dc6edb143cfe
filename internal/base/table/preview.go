package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/textio"
)

// A ColumnPreview is what the first lines of a table show of one of its columns.
type ColumnPreview struct {
	Heading string
	Cells   []string // those that are not empty
}

// ColumnsOf cuts the lines below a header into columns. It passes over comments and totals.
func ColumnsOf(header [][]byte, lines [][][]byte) []ColumnPreview {
	columns := make([]ColumnPreview, len(header))
	for j, heading := range header {
		columns[j].Heading = string(heading)
	}
	for _, fields := range lines {
		if IsComment(fields) || TotalsLabel.Match(fields[0]) {
			continue
		}
		for j, field := range fields[:min(len(fields), len(columns))] {
			if len(field) > 0 {
				columns[j].Cells = append(columns[j].Cells, string(field))
			}
		}
	}
	return columns
}

var idHeading = regexp.MustCompile(`(?i)^#?((feature|z?otu|asv)[ _.-]?(id)?|user_genome)$`)

// IsID reports whether the heading is one that a program gives to its features.
func (c ColumnPreview) IsID() bool { return idHeading.MatchString(c.Heading) }

// IsNamed reports whether the heading could stand above keys.
func (c ColumnPreview) IsNamed() bool { return c.IsID() || textio.IsNameHeading(c.Heading) }

// IsText reports whether some cell is no number.
func (c ColumnPreview) IsText() bool {
	return slices.ContainsFunc(c.Cells, func(cell string) bool { return !textio.LooksNumeric([]byte(cell)) })
}

// IsMeasure reports whether the cells are numbers that cannot be keys, since they repeat.
func (c ColumnPreview) IsMeasure() bool { return !c.IsText() && c.Repeats() }

// Repeats reports whether two cells are the same.
func (c ColumnPreview) Repeats() bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(c.Cells)))
	return len(distinct) < len(c.Cells)
}

// HasFractions reports whether the cells are numbers, of which some are not whole.
func (c ColumnPreview) HasFractions() bool {
	return !c.IsText() && slices.ContainsFunc(c.Cells, func(cell string) bool {
		v, _, ok := textio.Number([]byte(cell), ';')
		return ok && v != float64(int64(v))
	})
}

// TotalsLabel matches the usual names of a line of totals.
var TotalsLabel = regexp.MustCompile(`(?i)^((grand|column)[ _]?)?(totals?|sums?):?$`)

// IsLabelledTotals reports whether a line is called totals: by its key, or in its first cell
// if it has no key. A feature may have such a name too, so this alone does not settle it.
func IsLabelledTotals(fields [][]byte, key int) bool {
	if key < len(fields) && !textio.IsMissing(fields[key]) {
		return TotalsLabel.Match(fields[key])
	}
	return TotalsLabel.Match(fields[0])
}

// NoteTotals tells that a line of totals was skipped.
func NoteTotals(notes advice.Notes, r *Reader, line int64) {
	notes.Addf("%s:%d: skipped a line of totals", r.Name, line)
}

// IsComment reports whether a line of a table starts with #, or is the fence of one pasted from Markdown.
func IsComment(fields [][]byte) bool {
	return bytes.HasPrefix(fields[0], []byte("#")) || bytes.HasPrefix(fields[0], []byte("```"))
}

// ShortLineError is the fault of a line that lacks a column.
func ShortLineError(fields int) error {
	return fmt.Errorf("the line has only %d fields; complete or remove it", fields)
}
