package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"dmkit/internal/analysis/score"
	"dmkit/pkg/dmcore"
)

func (a *analysis) depthFigure() figure {
	c := newCanvas("counts in a row", "rows")
	c.X.Tick.Marker, c.Y.Tick.Marker = logTicks{}, roundTicks{whole: true}
	depths := slices.Sorted(maps.Keys(a.rows.depths))
	lo, hi := math.Log10(float64(depths[0]))-0.05, math.Log10(float64(depths[len(depths)-1]))+0.05
	heights := make([]float64, min(max(a.size.Rows/3, 12), 40))
	width := (hi - lo) / float64(len(heights))
	for _, depth := range depths {
		heights[int((math.Log10(float64(depth))-lo)/width)] += float64(a.rows.depths[depth])
	}
	for i, height := range heights {
		c.bar(blue, lo+width*float64(i), lo+width*(float64(i)+0.92), height)
	}
	c.X.Min, c.X.Max = min(lo, (lo+hi)/2-0.4), max(hi, (lo+hi)/2+0.4)
	return c.figure("Row depths", fmt.Sprintf("From %s to %s counts. The null is conditional on each row's total.", number(float64(depths[0])), number(float64(depths[len(depths)-1]))))
}

func (a *analysis) profileFigure() figure {
	c := newCanvas("α0", "gain, in nats a count")
	c.X.Tick.Marker = logTicks{}
	last := len(a.grid) - 1
	gain := func(i int) float64 { return (a.profile[i] - a.profile[last]) / float64(a.size.Total) }
	// The far side falls without end, and would flatten the peak.
	peak := gain(slices.Index(a.profile, slices.Max(a.profile)))
	var points plotter.XYs
	for i, alpha0 := range a.grid[:last] {
		if gain(i) >= -peak || peak < 1e-4 {
			points = append(points, plotter.XY{X: math.Log10(alpha0), Y: gain(i)})
		}
	}
	legend := []legendEntry{entry("these rows", blue), entry("multinomial", orange)}
	c.line(orange, plotter.XY{X: points[0].X}, plotter.XY{X: points[len(points)-1].X})
	c.line(blue, points...)
	if at := math.Log10(a.model.Fit.Shared.Alpha0); at >= c.X.Min && at <= c.X.Max {
		c.line(grey, plotter.XY{X: at, Y: c.Y.Min}, plotter.XY{X: at, Y: c.Y.Max})
		legend = append(legend, entry("the model's α0", grey))
	}
	caption := "The gain is over the multinomial. A clear peak means overdispersion. A curve that only rises to zero means none."
	if a.model.Fit.Shared.Status == "" {
		caption = "With one value for all the model's blocks. " + caption
	}
	return c.figure("Likelihood of α0", caption, legend...)
}

func (a *analysis) spreadFigure() figure {
	c := newCanvas("a feature's mean count", "its variance, given the depths")
	c.X.Tick.Marker, c.Y.Tick.Marker = logTicks{}, logTicks{}
	var dots []dot
	for col := range a.spread.model.Cols {
		if mean, variance := a.spread.observed(col); variance > 1e-9*mean {
			dots = append(dots, dot{plotter.XY{X: math.Log10(mean), Y: math.Log10(variance)}, grey})
		}
	}
	c.scatter(dots)
	lo, hi := c.X.Min, c.X.Max
	for i, alpha0 := range []float64{math.Inf(1), a.spread.model.Root(0).Alpha0} {
		var points plotter.XYs
		for step := range 41 {
			x := lo + (hi-lo)*float64(step)/40
			points = append(points, plotter.XY{X: x, Y: math.Log10(a.spread.expected(math.Pow(10, x), alpha0))})
		}
		c.line([]color.Color{orange, blue}[i], points...)
	}
	return c.figure("Variance against mean", "Under the null, features lie along the DM's line. Those far above it vary more than one α0 allows; rare ones fall below it by chance. Overlapping dots are drawn once.",
		entry("features", grey), entry("flat DM", blue), entry("multinomial", orange))
}

func (a *analysis) shrinkageFigure() figure {
	c := newCanvas("count", "mean absolute residual")
	var ticks plot.ConstantTicks
	for bin, name := range score.Bins {
		_, own, multinomial := a.bins.Means(bin, 0)
		at := float64(bin)
		c.bar(orange, at-0.36, at-0.01, multinomial)
		c.bar(blue, at+0.01, at+0.36, own)
		ticks = append(ticks, plot.Tick{Value: at, Label: name})
	}
	c.X.Tick.Marker, c.X.Min, c.X.Max, c.Y.Min = ticks, -0.5, float64(len(ticks))-0.5, 0
	c.Y.Max = max(c.Y.Max, 0.1)
	return c.figure("Shrinkage by count", "Singletons keep their multinomial residual, and repeated counts are discounted.", entry("multinomial", orange), entry("this null", blue))
}

func (a *analysis) treeFigure() figure {
	c := newCanvas("a node's depth", "its concentration")
	c.X.Tick.Marker, c.Y.Tick.Marker = roundTicks{whole: true}, logTicks{}
	var dots []dot
	byDepth, depths, boundary := map[int][]float64{}, a.model.Tree.Depths(), 0
	for i := range a.model.Blocks {
		switch b := &a.model.Blocks[i]; {
		case !a.model.Splits(b):
		case b.Status == dmcore.Floor || math.IsInf(b.Alpha0, 1):
			boundary++
		default:
			depth, y := depths[b.Node], math.Log10(b.Alpha0)
			dots, byDepth[depth] = append(dots, dot{plotter.XY{X: float64(depth), Y: y}, grey}), append(byDepth[depth], y)
		}
	}
	c.scatter(dots)
	var medians plotter.XYs
	for i, depth := range slices.Sorted(maps.Keys(byDepth)) {
		if ys := byDepth[depth]; i%(1+len(byDepth)/200) == 0 {
			slices.Sort(ys)
			medians = append(medians, plotter.XY{X: float64(depth), Y: ys[len(ys)/2]})
		}
	}
	c.line(blue, medians...)
	caption := "A low concentration is a split that differs much between rows."
	if boundary > 0 {
		caption += fmt.Sprintf(" %d nodes at 0 or ∞ are not shown; dm-fit --pool shrink avoids those.", boundary)
	}
	return c.figure("Concentration by depth", caption, entry("nodes", grey), entry("median", blue))
}

// componentFigures shows the sample on its first two components.
func (a *analysis) componentFigures() (figures []figure) {
	sample, projector := a.rows.sample, a.components.NewProjector()
	points, logDepths := make(plotter.XYs, len(sample)), make([]float64, len(sample))
	for i := range sample {
		scores, _ := projector.Scores(&sample[i].Row, a.model.Keys())
		points[i], logDepths[i] = plotter.XY{X: scores[0], Y: scores[1]}, math.Log10(float64(sample[i].total))
	}
	of := "All rows."
	if int64(len(sample)) < a.size.Rows {
		of = fmt.Sprintf("A random %s of the rows.", number(float64(len(sample))))
	}
	plotted := func(title, caption string, colourOf func(i int) color.Color, legend []legendEntry) figure {
		c := newCanvas(fmt.Sprintf("PC1 (%.1f%%)", 100*a.components.Share(0)), fmt.Sprintf("PC2 (%.1f%%)", 100*a.components.Share(1)))
		dots := make([]dot, len(points))
		for i := range dots {
			dots[i] = dot{points[i], colourOf(i)}
		}
		c.scatter(dots)
		return c.figure(title, of+" "+caption, legend...)
	}

	if a.Groups != nil {
		colours, legend := a.groupColours()
		figures = append(figures, plotted("Components, by group", "Groups that lie apart differ in their residuals.", func(i int) color.Color {
			return cmp.Or(colours[a.Groups.Group(sample[i].Key)], grey)
		}, legend))
	}
	sorted := slices.Sorted(slices.Values(logDepths))
	lo, hi := sorted[len(sorted)/50], sorted[len(sorted)-1-len(sorted)/50]
	var legend []legendEntry
	for _, share := range []float64{0, 0.5, 1} {
		legend = append(legend, entry(number(math.Round(math.Pow(10, lo+share*(hi-lo))))+" counts", ramp(share)))
	}
	return append(figures, plotted("Components, by depth", "A gradient means that depth still shows in the residuals.", func(i int) color.Color {
		return ramp((logDepths[i] - lo) / max(hi-lo, 1e-9))
	}, legend))
}

// groupColours gives the largest groups of the sample a colour each.
func (a *analysis) groupColours() (map[string]color.RGBA, []legendEntry) {
	sizes := map[string]int{}
	for i := range a.rows.sample {
		sizes[a.Groups.Group(a.rows.sample[i].Key)]++
	}
	ungrouped := sizes[""] > 0
	delete(sizes, "")
	groups := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int { return cmp.Or(sizes[b]-sizes[a], cmp.Compare(a, b)) })
	colours := map[string]color.RGBA{}
	var legend []legendEntry
	for i, group := range groups[:min(len(groups), len(palette))] {
		colours[group], legend = palette[i], append(legend, entry(group, palette[i]))
	}
	if ungrouped || len(groups) > len(palette) {
		legend = append(legend, entry("other or none", grey))
	}
	return colours, legend
}

// ramp runs from dark violet through teal to yellow, as share goes from 0 to 1.
func ramp(share float64) color.RGBA {
	stops := [...][3]float64{{68, 20, 100}, {33, 145, 140}, {235, 200, 30}}
	at := 2 * min(max(share, 0), 1)
	i := min(int(at), 1)
	mix := func(channel int) uint8 {
		return uint8(stops[i][channel] + (at-float64(i))*(stops[i+1][channel]-stops[i][channel]))
	}
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}
