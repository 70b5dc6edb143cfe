package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"dmkit/internal/analysis/score"
	"dmkit/pkg/dmcore"
)

// fitFigures returns the figures on whether the null fits.
func (a *analysis) fitFigures() []figure {
	figures := []figure{a.profileFigure(), a.varianceFigure(), a.shrinkageFigure(), a.depthFigure()}
	if a.model.Tree != nil {
		figures = append(figures, treeFigure(a.model))
	}
	return figures
}

func (a *analysis) profileFigure() figure {
	c := newCanvas("α0", "gain, in nats a count")
	c.X.Tick.Marker = logTicks{}
	curve := a.gainCurve()
	left, right := curve[0].X, curve[len(curve)-1].X
	c.line(orange, plotter.XY{X: left}, plotter.XY{X: right})
	c.line(blue, curve...)
	legend := []legendEntry{entry("these rows", blue), entry("multinomial", orange)}

	fitted := math.Log10(a.model.Fit.Shared.Alpha0)
	if fitted >= c.X.Min && fitted <= c.X.Max {
		c.line(grey, plotter.XY{X: fitted, Y: c.Y.Min}, plotter.XY{X: fitted, Y: c.Y.Max})
		legend = append(legend, entry("the model's α0", grey))
	}
	caption := "The gain is over the multinomial. A clear peak means overdispersion. " +
		"A curve that only rises to zero means none."
	if a.model.Fit.Shared.Status == "" { // the blocks share no concentration
		caption = "With one value for all the model's blocks. " + caption
	}
	return c.figure("Likelihood of α0", caption, legend...)
}

// gainCurve returns the gain over the multinomial, in nats a count, against log10 α0.
//
// The likelihood falls without bound as α0 goes to 0, which would flatten the peak. So
// if there is a peak, the curve is cut as far below zero as that is above.
func (a *analysis) gainCurve() plotter.XYs {
	const minPeak = 1e-4
	last := len(a.grid) - 1
	multinomial := a.profile[last]
	total := float64(a.size.Total)
	peak := (slices.Max(a.profile) - multinomial) / total
	var curve plotter.XYs
	for i, alpha0 := range a.grid[:last] {
		gain := (a.profile[i] - multinomial) / total
		if gain >= -peak || peak < minPeak {
			curve = append(curve, plotter.XY{X: math.Log10(alpha0), Y: gain})
		}
	}
	return curve
}

func (a *analysis) varianceFigure() figure {
	// A variance is a difference of large sums. One this far below its mean is taken for 0.
	const minVarianceToMean = 1e-9

	c := newCanvas("a feature's mean count", "its variance, given the depths")
	c.X.Tick.Marker = logTicks{}
	c.Y.Tick.Marker = logTicks{}
	var dots []dot
	for col := range a.variances.model.Cols {
		mean, variance := a.variances.observed(col)
		if variance > minVarianceToMean*mean {
			dots = append(dots, newDot(math.Log10(mean), math.Log10(variance), grey))
		}
	}
	c.scatter(dots)
	lo, hi := c.X.Min, c.X.Max
	c.line(orange, a.varianceCurve(math.Inf(1), lo, hi)...)
	c.line(blue, a.varianceCurve(a.variances.alpha0(), lo, hi)...)

	const caption = "Under the null, features lie along the DM's line. " +
		"Those far above it vary more than one α0 allows; rare ones fall below it by chance. " +
		"Overlapping dots are drawn once."
	return c.figure("Variance against mean", caption,
		entry("features", grey), entry("flat DM", blue), entry("multinomial", orange))
}

// varianceCurve returns a DM's log10 variance against the log10 mean, from lo to hi.
func (a *analysis) varianceCurve(alpha0, lo, hi float64) plotter.XYs {
	const segments = 40
	var curve plotter.XYs
	for i := range segments + 1 {
		logMean := lo + (hi-lo)*float64(i)/segments
		variance := a.variances.expected(math.Pow(10, logMean), alpha0)
		curve = append(curve, plotter.XY{X: logMean, Y: math.Log10(variance)})
	}
	return curve
}

func (a *analysis) shrinkageFigure() figure {
	// Each bin has a bar on either side of its tick, between these distances from it.
	const innerEdge, outerEdge = 0.01, 0.36
	const minHeight = 0.1 // of the axis

	c := newCanvas("count", "mean absolute residual")
	var ticks plot.ConstantTicks
	for bin, name := range score.Bins {
		_, model, multinomial := a.bins.Means(bin, 0)
		at := float64(bin)
		c.bar(orange, at-outerEdge, at-innerEdge, multinomial)
		c.bar(blue, at+innerEdge, at+outerEdge, model)
		ticks = append(ticks, plot.Tick{Value: at, Label: name})
	}
	c.X.Tick.Marker = ticks
	c.X.Min = -0.5
	c.X.Max = float64(len(ticks)) - 0.5
	c.Y.Min = 0
	c.Y.Max = max(c.Y.Max, minHeight)

	const caption = "Singletons keep their multinomial residual, and repeated counts are discounted."
	return c.figure("Shrinkage by count", caption, entry("multinomial", orange), entry("this null", blue))
}

// depthFigure is a histogram of the log row totals.
func (a *analysis) depthFigure() figure {
	const (
		rowsPerBin = 3
		minBins    = 12
		maxBins    = 40
		barShare   = 0.92 // of a bin's width
		// In decades. The padding keeps the deepest row inside the last bin.
		padding     = 0.05
		minHalfAxis = 0.4
	)
	depths := a.rows.depths()
	shallowest, deepest := depths[0], depths[len(depths)-1]
	lo := math.Log10(float64(shallowest)) - padding
	hi := math.Log10(float64(deepest)) + padding
	heights := make([]float64, min(max(a.size.Rows/rowsPerBin, minBins), maxBins))
	width := (hi - lo) / float64(len(heights))
	for _, depth := range depths {
		bin := int((math.Log10(float64(depth)) - lo) / width)
		heights[bin] += float64(a.rows.rowsByDepth[depth])
	}

	c := newCanvas("counts in a row", "rows")
	c.X.Tick.Marker = logTicks{}
	c.Y.Tick.Marker = roundTicks{wholeOnly: true}
	for i, height := range heights {
		c.bar(blue, lo+width*float64(i), lo+width*(float64(i)+barShare), height)
	}
	middle := (lo + hi) / 2
	c.X.Min = min(lo, middle-minHalfAxis)
	c.X.Max = max(hi, middle+minHalfAxis)

	caption := fmt.Sprintf("From %s to %s counts. The null is conditional on each row's total.",
		count(shallowest), count(deepest))
	return c.figure("Row depths", caption)
}

// treeFigure shows each node's concentration against its distance from the root.
func treeFigure(m *dmcore.Model) figure {
	depths := m.Tree.Depths()
	var dots []dot
	onBoundary := 0
	for i := range m.Blocks {
		b := &m.Blocks[i]
		if !m.Splits(b) {
			continue
		}
		if b.Status == dmcore.Floor || math.IsInf(b.Alpha0, 1) {
			onBoundary++
			continue
		}
		dots = append(dots, newDot(float64(depths[b.Node]), math.Log10(b.Alpha0), grey))
	}

	c := newCanvas("a node's depth", "its concentration")
	c.X.Tick.Marker = roundTicks{wholeOnly: true}
	c.Y.Tick.Marker = logTicks{}
	c.scatter(dots)
	c.line(blue, medianCurve(dots)...)

	caption := "A low concentration is a split that differs much between rows."
	if onBoundary > 0 {
		caption += fmt.Sprintf(" %d nodes at 0 or ∞ are not shown; dm-fit --pool shrink avoids those.", onBoundary)
	}
	return c.figure("Concentration by depth", caption, entry("nodes", grey), entry("median", blue))
}

// medianCurve returns the upper median of Y at each X. A comb has as many depths as
// tips, so if the X are many it takes them at a stride.
func medianCurve(dots []dot) plotter.XYs {
	const maxPoints = 200
	byX := map[float64][]float64{}
	for _, d := range dots {
		byX[d.X] = append(byX[d.X], d.Y)
	}
	xs := slices.Sorted(maps.Keys(byX))
	stride := 1 + len(xs)/maxPoints
	var curve plotter.XYs
	for i := 0; i < len(xs); i += stride {
		ys := byX[xs[i]]
		slices.Sort(ys)
		curve = append(curve, plotter.XY{X: xs[i], Y: ys[len(ys)/2]})
	}
	return curve
}
