package treebuild

import (
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/base/textio"
)

var (
	// The heading of a column that holds a whole lineage.
	lineageHeading = regexp.MustCompile(
		`(?i)^(taxon|(gtdb_)?taxonomy|(consensus ?)?lineage|classification|clade_name)$`)
	// The heading of a column that holds one rank.
	rankHeading = regexp.MustCompile(
		`(?i)^((super|sub)?(domain|kingdom|phylum|division|class|order|family|genus|species)` +
			`|strain|(rank|level|taxonomy)[ _]?\d+)$`)
)

// lineageColumns are the columns of a taxonomy that hold the lineage, from the top rank
// down. nil stands for all after the first, wherever they do not hold a number.
type lineageColumns []int

// pick returns the fields of a line that hold its lineage.
func (columns lineageColumns) pick(fields []string) []string {
	var lineage []string
	if columns == nil {
		for _, field := range fields[1:] {
			if !textio.LooksNumeric([]byte(field)) {
				lineage = append(lineage, field)
			}
		}
		return lineage
	}
	for _, j := range columns {
		if j < len(fields) {
			lineage = append(lineage, fields[j])
		}
	}
	return lineage
}

// findLineageColumns looks for a header in a table's first lines. It also returns the
// number of lines that come before the first feature.
func findLineageColumns(preview [][][]byte) (columns lineageColumns, headerLines int) {
	for i, fields := range preview {
		j := slices.IndexFunc(fields[1:], lineageHeading.Match)
		if j >= 0 {
			return lineageColumns{j + 1}, i + 1
		}
		headings := fields
		nextIsWider := i+1 < len(preview) && len(preview[i+1]) == len(fields)+1
		if nextIsWider && rankHeading.Match(fields[0]) {
			headings = slices.Concat([][]byte{nil}, fields) // R's header has no cell above the names
		}
		columns = rankColumns(headings)
		if columns != nil {
			return columns, i + 1
		}
	}
	if len(preview) > 0 && textio.IsNameHeading(string(preview[0][0])) {
		return nil, 1
	}
	return nil, 0
}

// rankColumns returns the columns after the first that are headed by a rank, or nil.
func rankColumns(headings [][]byte) lineageColumns {
	var columns lineageColumns
	for j := 1; j < len(headings); j++ {
		if rankHeading.Match(headings[j]) {
			columns = append(columns, j)
		}
	}
	if columns == nil {
		return nil
	}
	first := rankOf(headings[columns[0]])
	last := rankOf(headings[columns[len(columns)-1]])
	if last >= 0 && first > last { // the table starts with the lowest rank
		slices.Reverse(columns)
	}
	return columns
}

var usualRanks = []string{"domain", "kingdom", "phylum", "class", "order", "family", "genus", "species"}

// rankOf returns a heading's index in usualRanks, whatever its prefix, or -1.
func rankOf(heading []byte) int {
	lower := strings.ToLower(string(heading))
	return slices.IndexFunc(usualRanks, func(rank string) bool { return strings.HasSuffix(lower, rank) })
}
