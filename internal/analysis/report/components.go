package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"dmkit/internal/base/table"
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
	if a.opts.Groups != nil {
		figures = append(figures, a.componentFigure(colourByGroup(a.embedding.sample, a.opts.Groups)))
	}
	return append(figures, a.componentFigure(colourByDepth(a.embedding.sample)))
}

func (a *analysis) componentFigure(by colouring) figure {
	dots := make([]dot, len(a.embedding.sample))
	for i, row := range a.embedding.sample {
		dots[i] = dot{XY: row.place, colour: by.colours[i]}
	}
	c := newCanvas(a.componentLabel(0), a.componentLabel(1))
	c.scatter(dots)

	shown := "All rows, as dm-pca --counts places them."
	sampled := int64(len(a.embedding.sample))
	if sampled < a.size.Rows {
		shown = fmt.Sprintf("A random %s of the rows, as dm-pca --counts places them.", count(sampled))
	}
	return c.figure(by.title, shown+" "+by.caption, by.legend...)
}

func (a *analysis) componentLabel(i int) string {
	return fmt.Sprintf("PC%d (%.1f%%)", i+1, 100*a.embedding.Share(i))
}

// colourByGroup gives the largest groups of the sample a colour each, and the rest grey.
func colourByGroup(sample []sampledRow, sheet *table.Sheet) colouring {
	sizes := map[string]int{}
	for _, row := range sample {
		sizes[sheet.Group(row.Key)]++
	}
	hasUngrouped := sizes[""] > 0
	delete(sizes, "")
	largestFirst := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int {
		return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b))
	})

	by := colouring{title: "Score embedding, by group", caption: "Groups that lie apart differ in composition."}
	colourOf := map[string]color.RGBA{}
	for i, group := range largestFirst[:min(len(largestFirst), len(palette))] {
		colourOf[group] = palette[i]
		by.legend = append(by.legend, entry(group, palette[i]))
	}
	if hasUngrouped || len(largestFirst) > len(palette) {
		by.legend = append(by.legend, entry("other or none", grey))
	}
	for _, row := range sample {
		by.colours = append(by.colours, cmp.Or(colourOf[sheet.Group(row.Key)], grey))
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
	sorted := slices.Sorted(slices.Values(logDepths))
	tail := len(sorted) / 50
	lo, hi := sorted[tail], sorted[len(sorted)-1-tail]

	by := colouring{title: "Score embedding, by depth", caption: "A gradient means that composition goes with depth."}
	for _, logDepth := range logDepths {
		by.colours = append(by.colours, ramp((logDepth-lo)/max(hi-lo, minSpan)))
	}
	for _, position := range []float64{0, 0.5, 1} {
		depth := math.Round(math.Pow(10, lo+position*(hi-lo)))
		by.legend = append(by.legend, entry(number(depth)+" counts", ramp(position)))
	}
	return by
}
