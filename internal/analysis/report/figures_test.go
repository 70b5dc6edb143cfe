package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"dmkit/internal/base/sheet"
	. "dmkit/internal/testkit"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{number(0.012345), "0.0123"}, {number(999.4), "999"}, {number(999.6), "1,000"}, {number(1000), "1,000"},
		{number(-123456.7), "-123,457"}, {number(1234567), "1,234,567"}, {number(1e15), "1e+15"}, {number(math.Inf(1)), "∞"},
		{rough(1260), "1,300"}, {percent(0.1234), "12%"}, {plural(1, "row"), "1 row"}, {plural(2000, "row"), "2,000 rows"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ticker plot.Ticker
		lo, hi float64
		want   string
	}{
		{roundTicks{}, -0.5, 5.5, "0 1 2 3 4 5 "},
		{roundTicks{}, 0, 10, "0 2 4 6 8 10 "},
		{roundTicks{}, 3, 28, "5 10 15 20 25 "},
		{roundTicks{}, 0, 40, "0 10 20 30 40 "},
		{roundTicks{wholeOnly: true}, 0, 2, "0 1 2 "},
		{logTicks{}, 0, 2, "1 2 5 10 20 50 100 "},
		{logTicks{}, -1.5, 2, "0.1 1 10 100 "},
		{logTicks{}, -3, 7, "0.01 1 100 10,000 1e6 "},
		{logTicks{}, 1.03, 1.16, "11 12 13 14 "},
	} {
		var got string
		for _, tick := range c.ticker.Ticks(c.lo, c.hi) {
			got += tick.Label
			value := tick.Value
			if c.ticker == (logTicks{}) {
				value = math.Pow(10, value)
			}
			var labelled float64
			Must(fmt.Sscan(strings.ReplaceAll(tick.Label, ",", ""), &labelled))
			Near(t, "the tick's position", value, labelled, 1e-9)
		}
		if got != c.want {
			t.Errorf("from %g to %g: got %q, want %q", c.lo, c.hi, got, c.want)
		}
	}
}

func TestRamp(t *testing.T) {
	for position, want := range map[float64]string{-1: "#441464", 0.25: "#325278", 0.5: "#21918c", 2: "#ebc81e"} {
		if got := cssColour(ramp(position)); got != want {
			t.Errorf("at %g: got %s, want %s", position, got, want)
		}
	}
}

func TestScatterKeepsFiniteDotsThatShow(t *testing.T) {
	dots := []dot{newDot(1, 5, blue), newDot(1.001, 5.001, grey), newDot(math.NaN(), 0, grey), newDot(0, math.Inf(-1), grey),
		newDot(1.02, 5, blue), newDot(1, 5.02, blue), newDot(2, 6, blue)}
	want := slices.DeleteFunc(slices.Clone(dots), func(d dot) bool { return d.colour == grey })
	if got := dropOverlapping(finiteDots(dots)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// shapesIn counts the shapes of one colour in a figure.
func shapesIn(f figure, colour color.RGBA) int {
	return strings.Count(strings.ToLower(string(f.SVG)), cssColour(colour))
}

func TestCanvasDrawsWhatIsFinite(t *testing.T) {
	c := newCanvas("x", "y")
	c.scatter(nil)
	c.scatter([]dot{newDot(0, 0, grey), newDot(1, 1, grey), newDot(2, math.NaN(), grey)})
	c.line(blue, plotter.XY{}, plotter.XY{X: math.Inf(1)}, plotter.XY{X: 1})
	c.line(blue, plotter.XY{}, plotter.XY{X: math.NaN()})
	for _, height := range []float64{1, 0, math.NaN()} {
		c.bar(orange, 0, 1, height)
	}
	f := c.figure("", "")
	if dots, lines, bars := shapesIn(f, grey), shapesIn(f, blue), shapesIn(f, orange); dots != 2 || lines != 1 || bars != 1 {
		t.Errorf("%d dots, %d lines and %d bars, want 2, 1 and 1", dots, lines, bars)
	}
}

func TestBandFigureMarksOnlyFailingBands(t *testing.T) {
	own := slices.Concat(alike(8, 2, 1), alike(8, 5, 4), alike(8, 20, 0.8))
	a := &analysis{bands: bandsOf(own, slices.Concat(alike(8, 2, 1), alike(8, 5, 1), alike(8, 20, 1)))}
	a.misfits = misfitsOf(a.bands)
	f := a.bandFigure()
	if failing, others := shapesIn(f, orange), shapesIn(f, grey); failing != 1 || others != 2 {
		t.Errorf("%d failing bands and %d others, want 1 and 2", failing, others)
	}
	checkText(t, f.Caption, "from 0.8 to 4.")
}

func TestDepthFigure(t *testing.T) {
	for _, c := range []struct {
		rowsByDepth map[int64]int64
		bars        int
		labels      []string
	}{
		{map[int64]int64{100: 3}, 1, []string{">50 <", ">100 <", ">200 <", "!>20 <", "!>500 <"}}, // 0.4 decades either way
		{map[int64]int64{10: 1, 11: 1, 10000: 1}, 2, []string{">10 <", ">10,000 <"}},
	} {
		a := &analysis{rows: &rowSurvey{rowsByDepth: c.rowsByDepth}}
		f := a.depthFigure()
		if got := shapesIn(f, blue); got != c.bars {
			t.Errorf("%v: %d bars, want %d", c.rowsByDepth, got, c.bars)
		}
		checkText(t, string(f.SVG), c.labels...)
	}
}

func TestGainCaption(t *testing.T) {
	checkText(t, gainCaption(plotter.XYs{{X: 1, Y: 5e-5}}), "no overdispersion")
	checkText(t, gainCaption(plotter.XYs{{X: 0, Y: 1.8}, {X: 1, Y: 2}, {X: 2, Y: 1.95}}), "reaches 2 nats", "a peak: any α0 from 10 to 100 gets 95%")
	checkText(t, gainCaption(plotter.XYs{{X: 0, Y: 2}, {X: 1.5, Y: 2}}), "a plateau: any α0 from 1 to 32")
}

func TestVarianceCaption(t *testing.T) {
	a := &analysis{
		features:     slices.Concat(alike(1, 2, 3.1), alike(3, 2, 2.9), alike(2, 2, 0.34), alike(4, 2, 0.3)),
		twinFeatures: slices.Concat(alike(1, 2, 1), alike(1, 2, 0.1)),
	}
	checkText(t, a.varianceCaption(), "10% of the features lie over 3 times above", "40% as far below", "0% and 50% do", "no failure in itself")
}

func TestEmbeddingCaptions(t *testing.T) {
	// The squares about the common mean add up to 36 + 4, and those within the groups to 4.
	sample := []sampledRow{
		{"r0", 10, plotter.XY{X: 1, Y: 1}, nil}, {"r1", 1000, plotter.XY{X: 7, Y: 1}, nil},
		{"r2", 10, plotter.XY{X: 1, Y: 3}, nil}, {"r3", 1000, plotter.XY{X: 7, Y: 3}, nil},
	}
	by := colourByGroup(sample, asGroups(groupsOf(4, "a", "b")))
	checkText(t, by.caption, "account for 90%", "random ones would for 33%")
	checkText(t, fmt.Sprint(by.legend), "[{a #0072b2} {b #d55e00}]")

	by = colourByGroup(sample, asGroups(groupsOf(4, "a", "b", "b", "NA")))
	checkText(t, fmt.Sprint(by.legend), "[{b #0072b2} {a #d55e00} {other or none #a8adb4}]")
	checkText(t, fmt.Sprint(by.colours), fmt.Sprint(orange, blue, blue, grey))
	checkText(t, colourByGroup(sample, asGroups(groupsOf(4, "a"))).caption, "no two groups")

	by = colourByDepth(sample)
	checkText(t, by.caption, "1.00 with PC1", "0.00 with PC2")
	checkText(t, fmt.Sprint(by.legend), "[{10 counts #441464} {100 counts #21918c} {1,000 counts #ebc81e}]")
	checkText(t, fmt.Sprint(by.colours[:2]), fmt.Sprint(ramp(0), ramp(1)))
	checkText(t, colourByDepth(sample[:1]).caption, "all of one depth")
}

func TestTablesKeepTheTenLargest(t *testing.T) {
	var top []float64
	for _, v := range []float64{3, 1, 4, 1.5, 5, 9, 2, 6, 5.5, 3.5, 8, 0, 7} {
		top = addIfTop(top, v, math.Floor) // so 5 and 5.5 tie, and the earlier leads
	}
	if want := []float64{9, 8, 7, 6, 5, 5.5, 4, 3, 3.5, 2}; !slices.Equal(top, want) {
		t.Errorf("got %v, want %v", top, want)
	}
}

func asGroups(g *sheet.Grouping) sheetColumn {
	return sheetColumn{Grouping: g, noun: "group", nouns: "groups"}
}
