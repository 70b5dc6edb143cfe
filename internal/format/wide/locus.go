package wide

import "slices"

// A locus is the columns that place each line on a genome.
type locus struct{ chromosome, start, end *columnProfile }

var chromosomeName = anyCase(`^(chr|scaffold|contig|N[CTW]_)\w`)

// findLocus returns the coordinates among the columns, or nil. Without a chromosome, "Start" and
// "End" may well be the samples of a time course.
func findLocus(columns []*columnProfile) *locus {
	found := &locus{chromosome: firstHeaded(columns, chromosomeWords)}
	found.start, found.end = findBounds(columns)
	if found.chromosome == nil || !couldBeChromosomes(found.chromosome) {
		found.chromosome = firstColumn(columns, func(c *columnProfile) bool {
			return len(c.cells) > 0 && chromosomeName.Match(c.cells[0])
		})
	}
	if found.chromosome == nil || found.start == nil {
		return nil
	}
	return found
}

// couldBeChromosomes reports whether a column has names, or numbers that are small or mostly repeated.
// Counts under a heading such as "Scaffold" have neither.
func couldBeChromosomes(c *columnProfile) bool {
	const mostChromosomes = 99
	small := !slices.ContainsFunc(c.values, func(v float64) bool { return v > mostChromosomes })
	return c.words > 0 || small || c.zeros == 0 && c.mostlyRepeats()
}

// findBounds returns the columns where things start and end, or two nils. They may be the other way
// round on the minus strand, and a cell may list several exons.
func findBounds(columns []*columnProfile) (start, end *columnProfile) {
	start = firstHeaded(columns, startWords)
	end = firstHeaded(columns, endWords)
	if start == nil || end == nil || start == end || !start.isWhole() || !end.isWhole() {
		return nil, nil
	}
	return start, end
}

func namesBound(heading string) bool {
	return hasWordOf(heading, startWords) || hasWordOf(heading, endWords)
}

// holds reports whether c is one of the coordinates, or a further start or end beside them.
func (l *locus) holds(c *columnProfile) bool {
	if l == nil {
		return false
	}
	own := c == l.chromosome || c == l.start || c == l.end
	return own || namesBound(c.heading) && c.mean() >= l.start.mean()/2
}

// hasSpan reports whether a start and an end are among the columns, and no line ends before it starts.
func hasSpan(columns []*columnProfile) bool {
	start, end := findBounds(columns)
	if start == nil {
		return false
	}
	for i, v := range start.values {
		if end.values[i] < v {
			return false
		}
	}
	return true
}
