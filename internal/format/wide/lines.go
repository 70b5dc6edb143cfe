package wide

import (
	"bytes"
	"math"
	"strings"
)

// A lineFilter returns why a line is left out, in words that follow "left out the lines", or "" to keep it.
type lineFilter func(fields [][]byte) string

// NoFeatureLine names the first of the lines that HTSeq-count adds to the features.
const NoFeatureLine = "__no_feature"

// summaryLines name the lines that are no features.
var summaryLines = []string{
	NoFeatureLine, "__ambiguous", "__too_low_aQual", "__not_aligned", "__alignment_not_unique", // HTSeq-count
	"N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous", // STAR
}

// firstLabelOnly serves mothur, which repeats its samples for each label, or level of clustering.
func firstLabelOnly(l *tableLayout) lineFilter {
	return func(fields [][]byte) string {
		if bytes.Equal(fields[0], l.lines[0][0]) {
			return ""
		}
		return "with other labels than " + string(l.lines[0][0])
	}
}

// communityTotalsOnly serves HUMAnN, which follows each total with its parts by species, as "total|species".
// A table that has only the parts is kept.
func communityTotalsOnly(l *tableLayout) lineFilter {
	isPart := func(fields [][]byte) bool { return bytes.IndexByte(fields[0], '|') >= 0 }
	return func(fields [][]byte) string {
		if isPart(fields) && !isPart(l.lines[0]) {
			return "by species, which the community's totals already count"
		}
		return ""
	}
}

// withoutBackground serves CosMx, whose cell 0 holds the transcripts that lie in no cell.
func withoutBackground(l *tableLayout) lineFilter {
	cell, _ := findColumn(l.headings, "cell_ID") // the header has it
	return func(fields [][]byte) string {
		if cell < len(fields) && string(fields[cell]) == "0" {
			return "of cell 0, which holds what lies in no cell"
		}
		return ""
	}
}

// parentOf returns the lineage one rank above, or "".
func parentOf(lineage string) string {
	return strings.TrimSpace(lineage[:max(strings.LastIndexAny(lineage, "|;"), 0)])
}

// hasNestedRanks reports whether some lines are higher ranks of others, and hold those lines' counts too.
//
// Where each read is counted once, at the lowest rank that it reached, a lineage may also be the
// start of another. But then its counts have nothing to do with the other's.
func (l *tableLayout) hasNestedRanks() bool {
	below := l.sumsOfChildren()
	var cells, equal int
	for parent, sums := range below {
		for k, j := range l.counted {
			own := l.columns[j].values[parent]
			slack := 1e-3 * own // percentages are rounded
			if sums[k] > own+slack {
				return false
			}
			if sums[k] > 0 {
				cells++
			}
			if sums[k] > 0 && sums[k] >= own-slack {
				equal++
			}
		}
	}
	// Classifiers leave some reads at each rank, so few sums need be exact if there are many.
	const manyCells = 20
	return 2*equal > cells || cells >= manyCells
}

// sumsOfChildren returns, by the line of each parent, the sums of its children in the counted columns.
func (l *tableLayout) sumsOfChildren() map[int][]float64 {
	names := l.previewNames()[:len(l.evidence())] // a last line of totals has no values in the columns
	lineOf := map[string]int{}
	for i, name := range names {
		lineOf[name] = i
	}
	below := map[int][]float64{}
	for i, name := range names {
		parent, found := lineOf[parentOf(name)]
		if !found || parentOf(name) == "" {
			continue
		}
		if below[parent] == nil {
			below[parent] = make([]float64, len(l.counted))
		}
		for k, j := range l.counted {
			v := l.columns[j].values[i]
			if !math.IsNaN(v) {
				below[parent][k] += v
			}
		}
	}
	return below
}

// lowestRanksOnly leaves out every line that is a higher rank of one of lines, which must be all of them.
func lowestRanksOnly(k lineKey, lines [][][]byte) lineFilter {
	higher := map[string]bool{}
	for _, fields := range lines {
		for above := parentOf(string(k.appendName(nil, fields))); above != ""; above = parentOf(above) {
			higher[above] = true
		}
	}
	return func(fields [][]byte) string {
		if higher[string(k.appendName(nil, fields))] {
			return "of higher ranks, which would count each read again; the lowest rank of each lineage is kept"
		}
		return ""
	}
}
