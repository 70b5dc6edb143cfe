package wide

import (
	"bytes"
	"slices"
	"strings"
)

// A lineFilter returns why a line is left out, in words that follow "left out the lines", or "" to keep it.
type lineFilter func(fields [][]byte) string

// NoFeatureLine names the first of the lines that HTSeq-count adds to the features.
const NoFeatureLine = "__no_feature"

// A counting program tells of the reads that went to no feature, in lines such as __no_feature, _ambiguous or
// N_unmapped.
var summaryName = anyCase(`^(_+|N_)?(no_?feature|ambiguous(_\w+)?|empty|(too_)?low_?aqual|not_?aligned|` +
	`alignment_not_unique|unmapped|multimapping)$`)

// tagSummaries are the two that CITE-seq-Count writes.
var tagSummaries = []string{"bad_struct", "no_match"}

// isSummaryLine takes a name without an underscore before it only where HTSeq's early versions wrote one.
func (l *tableLayout) isSummaryLine(name string) bool {
	isMarked := strings.HasPrefix(name, "_") || strings.HasPrefix(name, "N_")
	if slices.Contains(tagSummaries, name) {
		names := l.previewNames()
		return slices.Contains(names, tagSummaries[0]) && slices.Contains(names, tagSummaries[1])
	}
	return (isMarked || l.known == &htseq) && summaryName.MatchString(name)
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
