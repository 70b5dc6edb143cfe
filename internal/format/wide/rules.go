package wide

import "math"

// A columnRule is one reason why a column holds no counts.
type columnRule struct {
	// because completes the note "left out the columns ..., which".
	because string
	applies func(*tableLayout, *columnProfile) bool
	// numeric says that such a column could be read as counts, so the note says how to keep it.
	numeric bool
}

// columnRules are tried in order. The first three need no other column to judge by.
var columnRules = []columnRule{
	{because: "hold no counts", applies: (*tableLayout).isWords},
	{because: "number the lines", applies: func(_ *tableLayout, c *columnProfile) bool { return c.isRowNumbers() }},
	{because: "hold no counts", applies: (*tableLayout).isCoordinate},
	{because: "hold no counts", applies: (*tableLayout).isTotal},
	{because: "describe the features", applies: (*tableLayout).describesFeatures, numeric: true},
	{because: "describe the samples", applies: (*tableLayout).describesSamples, numeric: true},
}

// isWords: a column of text, or one with any text under the heading of an annotation.
func (l *tableLayout) isWords(c *columnProfile) bool {
	noNumbers := c.words > 0 || c.missing == len(c.cells) && len(c.cells) > 0
	return c.heading != "" && (c.isText() || noNumbers && annotates(c))
}

// annotates is stricter than suggestsAnnotation where words are few: a sample with one spoilt
// cell must be an error, not a column that is left out.
func annotates(c *columnProfile) bool {
	return annotationHeading.MatchString(c.heading) || hasWordOf(c.heading, chromosomeWords) ||
		suggestsAnnotation(c.heading) && c.words >= c.numbers
}

// isCoordinate: a chromosome, and the starts and ends that go with it.
func (l *tableLayout) isCoordinate(c *columnProfile) bool { return l.locus.holds(c) }

// isTotal: it is headed like a total, and is the sum of the counts in each line.
func (l *tableLayout) isTotal(c *columnProfile) bool {
	return totalHeading.MatchString(c.heading) && l.sumsOthers(c)
}

func (l *tableLayout) sumsOthers(total *columnProfile) bool {
	for i, v := range total.values {
		var sum float64
		for _, c := range l.baseline.columns {
			if c != total && !math.IsNaN(c.values[i]) {
				sum += c.values[i]
			}
		}
		if math.Abs(sum-v) > 1e-9*sum { // estimated counts have fractions
			return false
		}
	}
	return true
}

// describesFeatures: its heading suggests a property of features, and it behaves unlike the samples.
func (l *tableLayout) describesFeatures(c *columnProfile) bool {
	if !c.isNumeric() || !l.mayBeAnnotation(c) || l.baseline.has(c) {
		return false
	}
	// Long genes have more reads, so a column that is plainly headed "Length" may go with the samples too.
	correlated := !annotationHeading.MatchString(c.heading) && l.baseline.isCorrelated(c)
	return !correlated && l.baseline.isOutlier(c)
}

// mayBeAnnotation reports whether a column's heading keeps it from being taken for a sample without more ado.
func (l *tableLayout) mayBeAnnotation(c *columnProfile) bool {
	if l.linesAreSamples || l.isReplicate(c) {
		return false
	}
	bound := hasWordOf(c.heading, startWords) || hasWordOf(c.heading, endWords)
	return suggestsAnnotation(c.heading) || bound && l.hasSpan
}

// isReplicate: it has counts, and is one of a series such as GC_1 and GC_2, whatever the words may mean.
func (l *tableLayout) isReplicate(c *columnProfile) bool { return l.series[c.heading] && c.isWhole() }

// describesSamples: where the columns are features, it is a metric of cells, or it stands outside
// features that are all of one form.
func (l *tableLayout) describesSamples(c *columnProfile) bool {
	if !l.linesAreSamples {
		return false
	}
	exclusive := l.headingKind != nil && l.headingKind.exclusive
	return cellMetricHeading.MatchString(c.heading) || exclusive && l.isOutsider(c)
}

// isOutsider reports whether a column lacks the form of the features' names, and has none of them
// on one of its sides.
func (l *tableLayout) isOutsider(c *columnProfile) bool {
	outside := c.index < l.firstOfKind || c.index > l.lastOfKind
	return outside && !unassigned.MatchString(c.heading)
}

// doubt says why a column that is counted may hold no counts, or returns "".
func (l *tableLayout) doubt(c *columnProfile) string {
	const fewestForSum, fewestLines = 3, 3
	switch {
	case !c.isNumeric():
		return ""
	case l.linesAreSamples:
		return l.featureWarning(c)
	case annotationHeading.MatchString(c.heading):
		return "it behaves like the samples, but its heading is that of an annotation"
	case c.isRun() && len(c.cells) > fewestLines:
		return "it counts up by one, as row numbers do"
	}
	anomaly := l.baseline.anomaly(c)
	if anomaly != "" && len(l.baseline.columns) > 1 {
		return "it is unlike the other samples: " + anomaly
	}
	if l.mayBeAnnotation(c) && !l.baseline.has(c) {
		return "its heading suggests a property of the features"
	}
	couldBeSum := len(l.baseline.columns) >= fewestForSum && len(c.cells) >= fewestLines && c.sum > 0
	if couldBeSum && c.mean() == l.baseline.highest && l.sumsOthers(c) {
		return "it is the sum of the other samples"
	}
	return ""
}

// featureWarning is doubt where the columns are features. Those differ too much to be judged by
// their values, but what is recorded of the samples stands at one edge of the table.
func (l *tableLayout) featureWarning(c *columnProfile) string {
	const edge = 8 // columns
	atEdge := c.index <= edge || c.index >= len(l.columns)-edge
	switch {
	case !atEdge:
		return ""
	case covariateHeading.MatchString(c.heading):
		return "its heading is that of a covariate"
	case l.baseline.mostlyWhole && c.fractions+c.negatives > 0:
		return "it has other values than counts"
	case l.headingKind != nil && l.headingKind.strength == strong && l.isOutsider(c):
		return "the other features are " + l.headingKind.what
	}
	return ""
}
