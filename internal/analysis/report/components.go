package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"dmkit/internal/base/quantile"
)

// A colouring gives each row of the sample a colour, and says what the colours mean.
type colouring struct {
	title   string
	caption string
	colours []color.RGBA
	legend  []legendEntry
}

// componentFigures shows the sample on its first two components, if it has them.
func (a *analysis) componentFigures() []figure {
	if a.embedding == nil {
		return nil
	}
	var figures []figure
	for _, by := range a.columns() {
		figures = append(figures, a.componentFigure(colourByGroup(a.embedding.sample, by)))
	}
	return append(figures, a.componentFigure(colourByDepth(a.embedding.sample)))
}

func (a *analysis) componentFigure(by colouring) figure {
	dots := make([]dot, len(a.embedding.sample))
	for i, row := range a.embedding.sample {
		dots[i] = dot{XY: row.scores, colour: by.colours[i]}
	}
	c := newCanvas(a.componentLabel(0), a.componentLabel(1))
	c.scatter(dots)
	a.numberStrangest(c)

	shown := "All rows, as dm-pca --counts places them."
	sampled := int64(len(a.embedding.sample))
	if sampled < a.size.Rows {
		shown = fmt.Sprintf("A random %s of the rows, as dm-pca --counts places them.", count(sampled))
	}
	return c.figure(by.title, shown+" "+by.caption, by.legend...)
}

// numberStrangest writes their ranks beside the strangest rows, unless one would cover another.
func (a *analysis) numberStrangest(c canvas) {
	const room = 0.04 // of an axis
	var taken []plotter.XY
	for _, strange := range a.strangestRows() {
		i := slices.IndexFunc(a.embedding.sample, func(row sampledRow) bool { return row.Key == strange.Key })
		if i < 0 {
			continue
		}
		at := a.embedding.sample[i].scores
		isNear := func(p plotter.XY) bool {
			return math.Abs(p.X-at.X) < room*(c.X.Max-c.X.Min) && math.Abs(p.Y-at.Y) < room*(c.Y.Max-c.Y.Min)
		}
		if !slices.ContainsFunc(taken, isNear) {
			c.number(at, strange.Rank)
			taken = append(taken, at)
		}
	}
}

func (a *analysis) componentLabel(i int) string {
	return fmt.Sprintf("PC%d (%.1f%%)", i+1, 100*a.embedding.Share(i))
}

// colourByGroup gives the largest groups of the sample a colour each, and the rest grey.
func colourByGroup(sample []sampledRow, column sheetColumn) colouring {
	sizes := map[string]int{}
	for _, row := range sample {
		sizes[column.Group(row.Key)]++
	}
	hasUngrouped := sizes[""] > 0
	delete(sizes, "")
	largestFirst := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int {
		return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b))
	})

	by := colouring{title: "Score embedding, by " + column.noun, caption: groupCaption(sample, column)}
	colourOf := map[string]color.RGBA{}
	for i, group := range largestFirst[:min(len(largestFirst), len(palette))] {
		colourOf[group] = palette[i]
		by.legend = append(by.legend, entry(group, palette[i]))
	}
	if hasUngrouped || len(largestFirst) > len(palette) {
		by.legend = append(by.legend, entry("other or none", grey))
	}
	for _, row := range sample {
		by.colours = append(by.colours, cmp.Or(colourOf[column.Group(row.Key)], grey))
	}
	return by
}

// colourByDepth colours the rows by their log totals. The ramp runs from the 2nd to
// the 98th percentile, so that a few extreme rows do not take up most of it.
func colourByDepth(sample []sampledRow) colouring {
	const minSpan = 1e-9 // against 0/0, when the totals are all alike
	logDepths := make([]float64, len(sample))
	for i, row := range sample {
		logDepths[i] = math.Log10(float64(row.total))
	}
	const tail = 0.02 // a few extreme rows must not leave all others one colour
	lo, hi := quantile.Of(logDepths, tail), quantile.Of(logDepths, 1-tail)

	by := colouring{title: "Score embedding, by depth", caption: depthCaption(sample, logDepths)}
	for _, logDepth := range logDepths {
		by.colours = append(by.colours, ramp((logDepth-lo)/max(hi-lo, minSpan)))
	}
	for _, position := range []float64{0, 0.5, 1} {
		depth := math.Round(math.Pow(10, lo+position*(hi-lo)))
		by.legend = append(by.legend, entry(number(depth)+" counts", ramp(position)))
	}
	return by
}

// groupCaption gives the share of the rows' spread that lies between groups: one minus the sum of
// squares about the groups' means, over that about the common mean. By chance it is (groups − 1)/(rows − 1).
func groupCaption(sample []sampledRow, column sheetColumn) string {
	var all plotter.XYs
	byGroup := map[string]plotter.XYs{}
	for _, row := range sample {
		if group := column.Group(row.Key); group != "" {
			all = append(all, row.scores)
			byGroup[group] = append(byGroup[group], row.scores)
		}
	}
	if len(byGroup) < 2 || sumOfSquares(all) == 0 {
		return "There are no two " + column.nouns + " among them to compare."
	}
	var within float64
	for _, group := range slices.Sorted(maps.Keys(byGroup)) {
		within += sumOfSquares(byGroup[group])
	}
	return fmt.Sprintf("The %s account for %s of their spread here, where random ones would for %s.", column.nouns,
		percent(1-within/sumOfSquares(all)), percent(float64(len(byGroup)-1)/float64(len(all)-1)))
}

// sumOfSquares returns that of the points' distances from their mean.
func sumOfSquares(points plotter.XYs) float64 {
	var mean plotter.XY
	for _, p := range points {
		mean.X += p.X / float64(len(points))
		mean.Y += p.Y / float64(len(points))
	}
	var sum float64
	for _, p := range points {
		sum += (p.X-mean.X)*(p.X-mean.X) + (p.Y-mean.Y)*(p.Y-mean.Y)
	}
	return sum
}

func depthCaption(sample []sampledRow, logDepths []float64) string {
	if slices.Min(logDepths) == slices.Max(logDepths) {
		return "They are all of one depth."
	}
	var xs, ys []float64
	for _, row := range sample {
		xs = append(xs, row.scores.X)
		ys = append(ys, row.scores.Y)
	}
	return fmt.Sprintf("The log of depth has a correlation of %.2f with PC1, and %.2f with PC2.",
		stat.Correlation(logDepths, xs, nil), stat.Correlation(logDepths, ys, nil))
}
