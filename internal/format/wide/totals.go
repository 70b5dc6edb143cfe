package wide

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/textio"
)

// statedTotals is what a file says of its own counts, to check a reading against.
type statedTotals struct {
	all float64 // of the highest ranks
	// namedTotal is a line that is named like a total, but was kept; its counts are inNamed.
	namedTotal string
	inNamed    float64
}

// recordTotal takes note of a line that is kept as a row.
func (r *rowReader) recordTotal(name string) {
	const longest = len("grand totals")
	if len(name) <= longest && plainTotalHeading.MatchString(name) {
		r.stated.namedTotal = strings.Clone(name)
		r.stated.inNamed = floats.Sum(r.values)
	}
}

// checkTotals warns if the counts that were read are not those that the file speaks of.
func (r *rowReader) checkTotals() {
	read := floats.Sum(r.totals)
	slack := 0.0
	if r.known.values != counts || !textio.IsCount(read) {
		slack = roundingSlack(r.stated.all)
	}
	if r.stated.all > 0 && math.Abs(read-r.stated.all) > slack && !r.choseColumns() {
		r.in.Notef("warning: the lines add up to %.10g, but the highest ranks have %.10g; "+
			"check that the file is whole and unfiltered", read, r.stated.all)
	}
	const nearly = 0.9
	others := read - r.stated.inNamed
	if r.stated.namedTotal != "" && r.rows.Names.Len() > 2 && r.stated.inNamed >= nearly*others {
		r.in.Notef("warning: the line %q is kept, with %.10g counts to the %.10g of all others; "+
			"if it is their total, delete it", r.stated.namedTotal, r.stated.inNamed, others)
	}
}

// choseColumns reports whether a total that the layout gives may be of other columns than those that are read.
func (r *rowReader) choseColumns() bool {
	return r.known.total != nil && len(r.opts.KeepColumns)+len(r.opts.DropColumns) > 0
}

// isTotalLine reports whether the current line is the sum of two or more before it, and is named like one.
func (r *rowReader) isTotalLine(name string) bool {
	if r.rows.Names.Len() < 2 {
		return false
	}
	isSum := slices.Equal(r.values, r.totals) ||
		r.unassigned > 0 && floats.Sum(r.values) == r.unassigned+floats.Sum(r.totals)
	if !isSum {
		return false
	}
	const fewestColumns = 3 // for the sum not to be chance
	isNoChance := len(r.values) >= fewestColumns || r.rows.Names.Len() >= enoughLines || r.unassigned > 0
	return name == "" || totalHeading.MatchString(name) || isNoChance && hasWordOf(name, []string{"total", "totals"})
}

// krakenTotal serves Kraken's report, in which the unclassified reads and the root have the taxon IDs 0 and 1.
func krakenTotal(fields [][]byte) float64 {
	const clade = 1
	taxid := string(fields[len(fields)-2])
	if taxid != "0" && taxid != "1" {
		return 0
	}
	reads, _, _ := textio.Number(fields[clade], '\t')
	return reads
}
