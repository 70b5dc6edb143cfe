package treebuild

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/table"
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

// A taxonomyLayout says where the parts of a taxonomy are.
type taxonomyLayout struct {
	key         int
	lineage     lineageColumns
	headerLines int // that come before the first feature
}

// findTaxonomyLayout looks for a header in a table's first lines.
func findTaxonomyLayout(preview [][][]byte) taxonomyLayout {
	for i, header := range preview {
		below := preview[i+1:]
		if len(below) > 0 && lacksKeyHeading(header, below[0]) {
			header = slices.Concat([][]byte{nil}, header)
		}
		columns := table.ColumnsOf(header, below)
		key := featureColumn(columns)
		headings := make([]string, len(columns))
		for j, c := range columns {
			if j != key {
				headings[j] = c.Heading
			}
		}
		if lineage := findLineage(headings); lineage != nil {
			return taxonomyLayout{key: key, lineage: lineage, headerLines: i + 1}
		}
	}
	if len(preview) > 0 && textio.IsNameHeading(string(preview[0][0])) {
		return taxonomyLayout{headerLines: 1}
	}
	return taxonomyLayout{}
}

// lacksKeyHeading reports whether a header is R's, which has no cell above the names.
func lacksKeyHeading(header, next [][]byte) bool {
	if len(next) != len(header)+1 {
		return false
	}
	return rankHeading.Match(header[0]) || lineageHeading.Match(header[0]) && len(next[len(header)]) > 0
}

// featureColumn returns the column of the features. That is the first, unless the header shows otherwise.
func featureColumn(columns []table.ColumnPreview) int {
	first := columns[0]
	isRowNames := first.Heading == "" && !textio.CountsLines(first.Cells)
	if first.IsNamed() || isRowNames {
		return 0
	}
	if j := slices.IndexFunc(columns, table.ColumnPreview.IsID); j >= 0 {
		return j
	}
	isOther := func(c table.ColumnPreview) bool {
		return isTaxonHeading(c.Heading) || c.IsMeasure() || c.HasFractions()
	}
	if first.Heading != "" && !isOther(first) {
		return 0
	}
	if j := slices.IndexFunc(columns, table.ColumnPreview.IsNamed); j >= 0 {
		return j
	}
	// A taxon may itself be the feature, but not if it recurs or is a whole lineage.
	isLineage := slices.ContainsFunc(first.Cells, func(cell string) bool { return strings.Contains(cell, ";") })
	if isTaxonHeading(first.Heading) && !isLineage && !first.Repeats() {
		return 0
	}
	holdsNames := func(c table.ColumnPreview) bool { return !isOther(c) && c.IsText() }
	return max(0, slices.IndexFunc(columns, holdsNames))
}

func isTaxonHeading(heading string) bool {
	return lineageHeading.MatchString(heading) || rankHeading.MatchString(heading)
}

// findLineage returns the column of whole lineages, or else those of the ranks, or nil.
func findLineage(headings []string) lineageColumns {
	if j := slices.IndexFunc(headings, lineageHeading.MatchString); j >= 0 {
		return lineageColumns{j}
	}
	var columns lineageColumns
	var numbered int
	for j, heading := range headings {
		if !rankHeading.MatchString(heading) {
			continue
		}
		columns = append(columns, j)
		if rankNumber.MatchString(heading) {
			numbered++
		}
	}
	if numbered == 0 || numbered == len(columns) { // a number cannot be placed among names
		slices.SortStableFunc(columns, func(a, b int) int { return depthOf(headings[a]) - depthOf(headings[b]) })
	}
	return columns
}

var (
	rankNumber = regexp.MustCompile(`\d{1,4}$`)
	// The depths leave room for the prefixes super and sub.
	rankDepths = map[string]int{
		"domain": 10, "kingdom": 20, "phylum": 30, "division": 30, "class": 40,
		"order": 50, "family": 60, "genus": 70, "species": 80, "strain": 90,
	}
)

// depthOf returns a number that grows from the top rank down. heading must match rankHeading.
func depthOf(heading string) int {
	if number, err := strconv.Atoi(rankNumber.FindString(heading)); err == nil {
		return number
	}
	rank := strings.ToLower(heading)
	if below, ok := strings.CutPrefix(rank, "super"); ok {
		return rankDepths[below] - 1
	}
	if above, ok := strings.CutPrefix(rank, "sub"); ok {
		return rankDepths[above] + 1
	}
	return rankDepths[rank]
}
