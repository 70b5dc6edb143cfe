package wide

import (
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/textio"
)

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
			slack := roundingSlack(own)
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
	// Classifiers leave some reads at each rank, so few sums need be exact if there are many, or if no rank is skipped.
	const manyCells, severalCells = 20, 3
	return 2*equal > cells || cells >= manyCells || cells >= severalCells && l.listsEveryParent()
}

func (l *tableLayout) listsEveryParent() bool {
	names := l.previewNames()
	isListed := map[string]bool{"": true}
	for _, name := range names {
		isListed[name] = true
	}
	return !slices.ContainsFunc(names, func(name string) bool { return !isListed[parentOf(name)] })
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

// countsBelow returns for each line that has lower ranks the sums of the next ones, by counted column.
// lines must be all of the table's.
func (l *tableLayout) countsBelow(lines [][][]byte, sep byte) map[string][]float64 {
	isListed := map[string]bool{}
	for _, fields := range lines {
		isListed[string(l.key.appendName(nil, fields))] = true
	}
	below := map[string][]float64{}
	for _, fields := range lines {
		above := parentOf(string(l.key.appendName(nil, fields)))
		for above != "" && !isListed[above] {
			above = parentOf(above)
		}
		if above == "" || !l.isData(fields) {
			continue
		}
		if below[above] == nil {
			below[above] = make([]float64, len(l.counted))
		}
		for k, j := range l.counted {
			if j < len(fields) {
				v, _, _ := textio.Number(fields[j], sep) // a bad one is an error when its line is read
				below[above][k] += v
			}
		}
	}
	return below
}

// roundingSlack is how far the sum of a line's lower ranks may be from its own value, unless that is a count.
// Percentages are rounded to five places or so.
func roundingSlack(own float64) float64 { return 1e-3*own + 1e-4 }

// keepOwnCounts takes the counts of the lower ranks from those of the current line, so each read counts once.
// It reports whether any stop at this rank.
func (r *rowReader) keepOwnCounts(below []float64) bool {
	for k, sum := range below {
		all := r.values[k]
		areReads := textio.IsCount(all) && textio.IsCount(sum) && r.known.values == counts
		r.values[k] = max(all-sum, 0)
		if !areReads && r.values[k] <= roundingSlack(all) {
			r.values[k] = 0
		}
	}
	return slices.Max(r.values) > 0
}

// isTopRank reports whether no line counts the reads of this one again.
func (l *tableLayout) isTopRank(name string) bool {
	for above := parentOf(name); above != ""; above = parentOf(above) {
		if l.below[above] != nil {
			return false
		}
	}
	return true
}
