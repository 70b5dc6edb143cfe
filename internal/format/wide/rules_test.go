package wide

import (
	"slices"
	"strings"
	"testing"
)

func contextOf(samples ...*columnProfile) *ruleContext {
	return &ruleContext{samples: newSampleBaseline(samples)}
}

func at(index int, c *columnProfile) *columnProfile {
	c.index = index
	return c
}

// Twenty lines, the fewest that zeros and correlations are judged by.
var (
	rising  = repeat("1%02d ", enoughLines)
	zigzag  = strings.Repeat("110 111 111 110 ", enoughLines/4)
	hasZero = strings.Repeat("0 110 111 0 ", enoughLines/4)
)

func TestExclusionRules(t *testing.T) {
	small := contextOf(col("a", "1 0 3"), col("b", "4 5 0"))
	agreeing := contextOf(col("a", rising), col("b", rising))
	series := &ruleContext{samples: small.samples, series: inSeries([]string{"GC_1", "GC_2"})}
	span := &ruleContext{samples: small.samples, hasSpan: true}
	start := col("start", "100 200 300")
	placed := &ruleContext{locus: &locus{start: start}}
	cells := &ruleContext{linesAreSamples: true, form: headingForm{&nameKind{exclusive: true}, 2, 4}}
	deep := repeat("9%03d ", enoughLines)

	type verdict struct {
		context *ruleContext
		column  *columnProfile
		want    bool
	}
	for name, c := range map[string]struct {
		rule     func(*ruleContext, *columnProfile) bool
		verdicts []verdict
	}{
		"text": {holdsText, []verdict{
			{nil, col("a", "x y 1"), true},
			{nil, col("a", "x 1"), false},
			{nil, col("a", "x"), false},
			{nil, col("", "x y"), false},
			{nil, col("chr", "X 1 2"), true},
			{nil, col("notes", "NA NA"), true},
			{nil, col("score", "x 1"), true},
			{nil, col("score", "x 1 2"), false},
		}},
		"row numbers": {holdsRowNumbers, []verdict{
			{nil, col("a", "1 2 3 4 5 6"), true},
			{nil, col("a", "1 2 3 4 5"), false},
			{nil, col("a", "2 3 4 5 6 7"), false},
			{nil, col("index", "0 1"), true},
			{nil, col("Unnamed: 0", "7 3"), true},
			{nil, col("Unnamed: 0", "7 7"), false},
		}},
		"coordinates": {holdsCoordinates, []verdict{
			{placed, start, true},
			{placed, col("thickEnd", "100 100 100"), true},
			{placed, col("end", "99 99 99"), false},
			{small, start, false},
		}},
		"totals": {holdsTotals, []verdict{
			{small, col("Total", "5 5 3"), true},
			{small, col("Total", "5 5 4"), false},
			{small, col("Total", "5 5 3.000000002"), true}, // within a billionth
			{small, col("Total", "5 5 3.000000004"), false},
			{small, col("c", "5 5 3"), false},
		}},
		"of features": {describesFeatures, []verdict{
			{small, col("GC_1", "10 9 10"), true},
			{small, col("GC_1", "10 9 8"), false},
			{small, col("score", "2 2 2"), true},
			{small, col("score", "0 0 0"), false},
			{small, col("score", "1 NA 2"), true},
			{small, col("score", "1 0.5 2"), true},
			{small, col("c", "900 800 700"), false},
			{series, col("GC_1", "900 800 700"), false},
			{small, start, false},
			{span, start, true},
			{agreeing, col("score", deep), false},
			{agreeing, col("Length", deep), true},
			{agreeing, col("score", zigzag), true},
		}},
		"of samples": {describesSamples, []verdict{
			{cells, at(3, col("nCount_RNA", "1")), true},
			{small, col("nCount_RNA", "1"), false},
			{cells, at(1, col("age", "1")), true},
			{cells, at(2, col("age", "1")), false},
			{cells, at(4, col("age", "1")), false},
			{cells, at(5, col("age", "1")), true},
			{cells, at(5, col("Unassigned", "1")), false},
		}},
	} {
		for i, v := range c.verdicts {
			if got := c.rule(v.context, v.column); got != v.want {
				t.Errorf("%s, case %d: %q over %q gives %v", name, i, v.column.heading, v.column.cells, got)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	small := contextOf(col("a", "1 0 3"), col("b", "4 5 0"))
	sum := col("c", "5 5 3")
	summed := contextOf(append(slices.Clone(small.samples.columns), sum)...)
	agreeing := contextOf(col("a", rising), col("b", rising))
	sparse := contextOf(col("a", hasZero), col("b", hasZero))
	genes := &ruleContext{samples: small.samples, width: 30}
	genes.form = headingForm{&nameKind{what: "gene IDs", strength: strong}, 2, 28}

	for i, c := range []struct {
		rule    func(*ruleContext, *columnProfile) string
		context *ruleContext
		column  *columnProfile
		want    string
	}{
		{sampleWarning, small, col("c", "1 2 3"), ""},
		{sampleWarning, small, col("c", "1 2 3 4"), "counts up by one"},
		{sampleWarning, small, col("Length", "1 0 2"), "that of an annotation"},
		{sampleWarning, small, col("score", "1 0 2"), "suggests a property"},
		{sampleWarning, small, col("c", "1 -1 2"), "negative values"},
		{sampleWarning, small, col("c", "0.5 1.5 2"), "it has fractions"},
		{sampleWarning, small, col("c", "0.5 0 0"), ""},
		{sampleWarning, small, col("c", "14 14 14"), "far larger"},
		{sampleWarning, small, col("c", "13 13 13"), ""},
		{sampleWarning, small, col("c", "900 0 900"), ""},
		{sampleWarning, summed, sum, "the sum of the other samples"},
		{sampleWarning, sparse, col("c", rising), "no zeros"},
		{sampleWarning, agreeing, col("c", zigzag), "do not go with theirs"},
		{sampleWarning, agreeing, col("c", rising), ""},
		{featureWarning, genes, at(8, col("age", "1")), "a covariate"},
		{featureWarning, genes, at(9, col("age", "1")), ""},
		{featureWarning, genes, at(21, col("age", "1")), ""},
		{featureWarning, genes, at(22, col("c", "0.5")), "other values than counts"},
		{featureWarning, genes, at(1, col("c", "1")), "the other features are gene IDs"},
		{featureWarning, genes, at(2, col("c", "1")), ""},
	} {
		got := c.rule(c.context, c.column)
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("case %d: %q over %q gives %q, want %q", i, c.column.heading, c.column.cells, got, c.want)
		}
	}
}

func TestRanksAreCentredAndShared(t *testing.T) {
	got, want := ranksOf([]float64{7, 1, 7, 3}), []float64{1, -1.5, 1, -0.5}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
