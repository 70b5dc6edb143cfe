package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/quantile"
	"dmkit/pkg/dmcore"
)

// fitFigures returns the figures on whether the null fits.
func (a *analysis) fitFigures() []figure {
	figures := []figure{a.profileFigure(), a.varianceFigure()}
	if len(a.bands) > 0 {
		figures = append(figures, a.bandFigure())
	}
	figures = append(figures, a.shrinkageFigure())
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
	caption := gainCaption(curve)
	if a.model.Fit.Shared.Status == "" { // the blocks share no concentration
		caption = "With one value for all the model's blocks. " + caption
	}
	return c.figure("Likelihood of α0", caption, legend...)
}

// minPeak is the least gain, in nats a count, that the figure of the likelihood takes for one.
const minPeak = 1e-4

// gainCaption describes the top of a gainCurve.
func gainCaption(curve plotter.XYs) string {
	const (
		nearBest       = 0.95
		plateauDecades = 1.5
	)
	best := slices.MaxFunc(curve, func(a, b plotter.XY) int { return cmp.Compare(a.Y, b.Y) })
	if best.Y < minPeak {
		return "No α0 gains more than a trace over the multinomial, so these rows show no overdispersion."
	}
	top := slices.DeleteFunc(slices.Clone(curve), func(p plotter.XY) bool { return p.Y < nearBest*best.Y })
	lo, hi := top[0].X, top[len(top)-1].X
	shape := "a peak"
	if hi-lo >= plateauDecades {
		shape = "a plateau"
	}
	return fmt.Sprintf("The gain over the multinomial reaches %s nats a count. Its top is %s: "+
		"any α0 from %s to %s gets %s of that.",
		number(best.Y), shape, rough(math.Pow(10, lo)), rough(math.Pow(10, hi)), percent(nearBest))
}

// gainCurve returns the gain over the multinomial, in nats a count, against log10 α0.
//
// The likelihood falls without bound as α0 goes to 0, which would flatten the peak. So
// if there is a peak, the curve is cut as far below zero as that is above.
func (a *analysis) gainCurve() plotter.XYs {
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
	c := newCanvas("a feature's mean count", "its variance, given the depths")
	c.X.Tick.Marker = logTicks{}
	c.Y.Tick.Marker = logTicks{}
	var dots []dot
	for _, f := range varying(a.features) {
		dots = append(dots, newDot(math.Log10(f.mean), math.Log10(f.variance), grey))
	}
	c.scatter(dots)
	lo, hi := c.X.Min, c.X.Max
	c.line(orange, a.varianceCurve(math.Inf(1), lo, hi)...)
	c.line(blue, a.varianceCurve(a.variances.alpha0(), lo, hi)...)

	return c.figure("Variance against mean", a.varianceCaption(),
		entry("features", grey), entry("flat DM", blue), entry("multinomial", orange))
}

func (a *analysis) varianceCaption() string {
	if len(varying(a.features)) == 0 || len(a.twinFeatures) == 0 {
		return "No feature varies, in these counts or in counts drawn from the null."
	}
	above, below := offTheLine(a.features)
	twinsAbove, twinsBelow := offTheLine(a.twinFeatures)
	caption := fmt.Sprintf("%s of the features lie over %d times above the DM's line, and %s as far below. "+
		"In counts drawn from the null, %s and %s do.",
		percent(above), outlierFactor, percent(below), percent(twinsAbove), percent(twinsBelow))
	const many = 0.25
	if min(below, twinsBelow) > many {
		caption += " So lying below it is no failure in itself: the line is a mean, which a few features carry."
	}
	return caption
}

// offTheLine returns the shares of the features that lie far above and far below the flat DM's variance.
func offTheLine(features []meanVariance) (above, below float64) {
	each := 1 / float64(len(features))
	for _, f := range features {
		switch {
		case f.variance > outlierFactor*f.expected:
			above += each
		case f.variance < f.expected/outlierFactor:
			below += each
		}
	}
	return above, below
}

// bandFigure shows the check that the verdict's failures come from.
func (a *analysis) bandFigure() figure {
	const minHalfAxis = 0.5 // in decades, so that a good fit looks flat
	c := newCanvas("a feature's mean count", "variance, over that under the null")
	c.X.Tick.Marker = logTicks{}
	c.Y.Tick.Marker = logTicks{}
	c.line(blue, plotter.XY{X: math.Log10(a.bands[0].lo)}, plotter.XY{X: math.Log10(a.bands[len(a.bands)-1].hi)})
	for _, b := range a.bands {
		colour := grey
		if slices.ContainsFunc(a.misfits, func(m misfit) bool { return m.lo <= b.lo && b.hi <= m.hi }) {
			colour = orange
		}
		y := b.logExcess()
		c.line(colour, plotter.XY{X: math.Log10(b.lo), Y: y}, plotter.XY{X: math.Log10(b.hi), Y: y})
	}
	c.Y.Min = min(c.Y.Min, -minHalfAxis)
	c.Y.Max = max(c.Y.Max, minHalfAxis)

	byExcess := func(a, b band) int { return cmp.Compare(a.logExcess(), b.logExcess()) }
	least, most := slices.MinFunc(a.bands, byExcess), slices.MaxFunc(a.bands, byExcess)
	caption := fmt.Sprintf("Each step is the median of features with like means, against that in counts drawn "+
		"from the null at the same depths. The steps run from %s to %s.", least.factor(), most.factor())
	return c.figure("Variance against the null's", caption, entry("the null", blue),
		entry(fmt.Sprintf("within %d times, or too few features", failingFactor), grey), entry("failing", orange))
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

	return c.figure("Shrinkage by count", a.shrinkageCaption(), entry("multinomial", orange), entry("this null", blue))
}

// shrinkageCaption describes the bin of the largest counts that has any.
func (a *analysis) shrinkageCaption() string {
	for bin, name := range slices.Backward(score.Bins[:]) {
		_, model, multinomial := a.bins.Means(bin, 0)
		if multinomial > 0 {
			return fmt.Sprintf("At counts of %s, this null's residuals are %s of the multinomial's.",
				name, percent(model/multinomial))
		}
	}
	return "Every count is just what the null expects."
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

	c := newCanvas("depth: the counts in a row", "rows")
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

// treeFigure shows each node's concentration against its level. On the page, depth is only a row's total.
func treeFigure(m *dmcore.Model) figure {
	levels := m.Tree.Depths()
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
		dots = append(dots, newDot(float64(levels[b.Node]), math.Log10(b.Alpha0), grey))
	}

	c := newCanvas("a node's level: its steps from the root", "its concentration")
	c.X.Tick.Marker = roundTicks{wholeOnly: true}
	c.Y.Tick.Marker = logTicks{}
	c.scatter(dots)
	medians := medianCurve(dots)
	c.line(blue, medians...)

	caption := "A low concentration is a split that differs much between rows."
	if len(medians) > 0 {
		_, _, lowest, highest := plotter.XYRange(medians)
		caption += fmt.Sprintf(" The levels' medians run from %s to %s.",
			rough(math.Pow(10, lowest)), rough(math.Pow(10, highest)))
	}
	if onBoundary > 0 {
		caption += fmt.Sprintf(" %d nodes at 0 or ∞ are not shown; dm-fit --pool shrink avoids those.", onBoundary)
	}
	return c.figure("Concentration by level", caption, entry("nodes", grey), entry("median", blue))
}

// medianCurve returns the upper median of Y at each X. A comb has as many levels as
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
		curve = append(curve, plotter.XY{X: xs[i], Y: quantile.Median(byX[xs[i]])})
	}
	return curve
}
