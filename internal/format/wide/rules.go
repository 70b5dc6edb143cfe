package wide

import "slices"

// A ruleContext is all that a rule knows of the table, beside the column that it judges. No rule
// calls another, so each can be tried on a context made by hand.
type ruleContext struct {
	linesAreSamples bool
	width           int             // the number of columns
	locus           *locus          // or nil
	hasSpan         bool            // there is a start and an end, if no chromosome
	series          map[string]bool // the headings that are numbered like replicates
	form            headingForm
	samples         *sampleBaseline
}

// newRuleContext takes for samples the numeric candidates that nothing speaks against. If every heading
// suggests an annotation, as where all end in _norm, that is how the samples are named.
func newRuleContext(l *tableLayout, candidates []*columnProfile) *ruleContext {
	t := &ruleContext{
		linesAreSamples: l.linesAreSamples,
		width:           len(l.columns),
		locus:           l.locus,
		hasSpan:         hasSpan(l.columns),
		series:          inSeries(l.headings),
		form:            l.form,
	}
	numeric := slices.DeleteFunc(slices.Clone(candidates), func(c *columnProfile) bool {
		return c.isRowNumbers() || t.locus.holds(c) || !c.isNumeric()
	})
	samples := slices.DeleteFunc(slices.Clone(numeric), t.mayBeAnnotation)
	if len(samples) == 0 {
		samples = slices.DeleteFunc(numeric, headedAsAnnotation)
	}
	t.samples = newSampleBaseline(samples)
	return t
}

// mayBeAnnotation reports whether a column's heading suggests a property of features. It does not above
// counts in a series such as GC_1 and GC_2, whatever the words may mean.
func (t *ruleContext) mayBeAnnotation(c *columnProfile) bool {
	if t.linesAreSamples || t.series[c.heading] && c.isWhole() {
		return false
	}
	return suggestsAnnotation(c.heading) || t.hasSpan && namesBound(c.heading)
}

func headedAsAnnotation(c *columnProfile) bool { return annotationHeading.MatchString(c.heading) }

// An exclusion is why a column is left out. The zero value counts it.
type exclusion struct {
	because string // completes the note "left out the columns ..., which"
	// numeric says that the column could be read as counts, so a list of columns to keep overrules it.
	numeric bool
}

var (
	noCounts    = exclusion{because: "hold no counts"}
	notAskedFor = exclusion{because: "were not asked for"}
)

// exclusionRules are tried in order.
var exclusionRules = []struct {
	applies func(*ruleContext, *columnProfile) bool
	exclusion
}{
	{holdsText, noCounts},
	{holdsRowNumbers, exclusion{because: "number the lines"}},
	{holdsCoordinates, noCounts},
	{holdsTotals, noCounts},
	{describesFeatures, exclusion{because: "describe the features", numeric: true}},
	{describesSamples, exclusion{because: "describe the samples", numeric: true}},
}

// holdsText: it is mostly words, or has a word or nothing at all under the heading of an annotation.
func holdsText(_ *ruleContext, c *columnProfile) bool {
	lacksNumbers := c.words > 0 || c.missing == len(c.cells) && len(c.cells) > 0
	// Where words are few the heading must be plain: a sample with one spoilt cell has to be an error.
	plain := headedAsAnnotation(c) || hasWordOf(c.heading, chromosomeWords)
	annotation := plain || suggestsAnnotation(c.heading) && c.words >= c.numbers
	return c.heading != "" && (c.isText() || lacksNumbers && annotation)
}

func holdsRowNumbers(_ *ruleContext, c *columnProfile) bool { return c.isRowNumbers() }

func holdsCoordinates(t *ruleContext, c *columnProfile) bool { return t.locus.holds(c) }

// holdsTotals: it is headed like a total, and is the sum of the counts in each line.
func holdsTotals(t *ruleContext, c *columnProfile) bool {
	return totalHeading.MatchString(c.heading) && t.samples.sumsTo(c)
}

// describesFeatures: its heading suggests a property of features, and it behaves unlike the samples.
func describesFeatures(t *ruleContext, c *columnProfile) bool {
	if !c.isNumeric() || !t.mayBeAnnotation(c) || t.samples.has(c) {
		return false
	}
	// Long genes have more reads, so a column that is plainly headed "Length" may go with the samples too.
	isSample := !headedAsAnnotation(c) && t.samples.isCorrelated(c)
	return !isSample && t.samples.isOutlier(c)
}

// describesSamples: where the columns are features, it is a metric of cells, or it stands outside
// features that are all of one form.
func describesSamples(t *ruleContext, c *columnProfile) bool {
	outside := t.form.excludes(c) && t.form.kind.exclusive
	return t.linesAreSamples && (outside || cellMetricHeading.MatchString(c.heading))
}

// sampleWarning says why a column of numbers that is taken as a sample may hold no counts, or returns "".
func sampleWarning(t *ruleContext, c *columnProfile) string {
	const fewestSamples, fewestLines = 3, 3 // for a sum or a run not to be chance
	if headedAsAnnotation(c) {
		return "it behaves like the samples, but its heading is that of an annotation"
	}
	if plainTotalHeading.MatchString(c.heading) && len(t.samples.columns) > 1 {
		return "it is headed like a total; the other samples do not add up to it"
	}
	if c.isRun() && len(c.cells) > fewestLines {
		return "it counts up by one, as row numbers do"
	}
	anomaly := t.samples.anomaly(c)
	couldBeSum := len(t.samples.columns) >= fewestSamples && len(c.cells) >= fewestLines && c.sum > 0
	switch {
	case anomaly != "" && len(t.samples.columns) > 1:
		return "it is unlike the other samples: " + anomaly
	case t.mayBeAnnotation(c) && !t.samples.has(c):
		return "its heading suggests a property of the features"
	case couldBeSum && c.mean() == t.samples.highest && t.samples.sumsTo(c):
		return "it is the sum of the other samples"
	}
	return ""
}

// featureWarning is sampleWarning where the columns are features. Those differ too much to be judged by
// their values, but what is recorded of the samples stands at one edge of the table.
func featureWarning(t *ruleContext, c *columnProfile) string {
	const edge = 8 // columns
	switch {
	case c.index > edge && c.index < t.width-edge, t.form.includes(c):
		return ""
	case covariateHeading.MatchString(c.heading):
		return "its heading is that of a covariate"
	case t.samples.mostlyWhole && !c.isWhole():
		return "it has other values than counts"
	case t.form.excludes(c) && t.form.kind.strength == strong:
		return "the other features are " + t.form.kind.what
	}
	return ""
}
