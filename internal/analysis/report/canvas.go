package report

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A canvas is a plot that leaves out what is not finite. Whatever is drawn on it widens
// the range of its axes.
type canvas struct{ *plot.Plot }

func newCanvas(xLabel, yLabel string) canvas {
	p := plot.New()
	styleAxis(&p.X, xLabel)
	styleAxis(&p.Y, yLabel)
	return canvas{p}
}

func styleAxis(axis *plot.Axis, label string) {
	axis.Label.Text = label
	axis.Label.TextStyle.Font.Variant = "Sans"
	axis.Label.TextStyle.Font.Size = 10.5
	axis.Label.Padding = 8
	axis.Tick.Label.Font.Variant = "Sans"
	axis.Tick.Label.Font.Size = 9.5
	axis.Tick.Length = 4
	axis.Tick.Marker = roundTicks{}
}

func isFinite(p plotter.XY) bool {
	sum := p.X + p.Y
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func (c canvas) line(colour color.RGBA, points ...plotter.XY) {
	var finite plotter.XYs
	for _, p := range points {
		if isFinite(p) {
			finite = append(finite, p)
		}
	}
	if len(finite) > 1 {
		c.Add(&plotter.Line{XYs: finite, LineStyle: draw.LineStyle{Color: colour, Width: 1.6}})
	}
}

// bar draws nothing for a height of 0 or NaN.
func (c canvas) bar(colour color.RGBA, left, right, height float64) {
	if height > 0 {
		corners := plotter.XYs{{X: left}, {X: right}, {X: right, Y: height}, {X: left, Y: height}}
		c.Add(&plotter.Polygon{XYs: []plotter.XYs{corners}, Color: colour})
	}
}

// A dot is a point with a colour.
type dot struct {
	plotter.XY
	colour color.RGBA
}

func newDot(x, y float64, colour color.RGBA) dot {
	return dot{XY: plotter.XY{X: x, Y: y}, colour: colour}
}

func (c canvas) scatter(dots []dot) {
	const (
		manyDots    = 300
		smallRadius = 1.3
		largeRadius = 2.8
	)
	dots = dropOverlapping(finiteDots(dots))
	if len(dots) == 0 {
		return
	}
	radius := vg.Length(smallRadius)
	if len(dots) < manyDots {
		radius = largeRadius
	}
	style := func(i int) draw.GlyphStyle {
		return draw.GlyphStyle{Color: dots[i].colour, Radius: radius, Shape: draw.CircleGlyph{}}
	}
	c.Add(&plotter.Scatter{XYs: positions(dots), GlyphStyleFunc: style})
}

// number writes n beside a point.
func (c canvas) number(at plotter.XY, n int) {
	labels, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{at}, Labels: []string{strconv.Itoa(n)}})
	if err != nil { // the point is not finite
		return
	}
	labels.TextStyle[0].Font.Variant = "Sans"
	labels.TextStyle[0].Font.Size = 9
	labels.Offset = vg.Point{X: 3, Y: 2}
	c.Add(labels)
}

func finiteDots(dots []dot) []dot {
	var finite []dot
	for _, d := range dots {
		if isFinite(d.XY) {
			finite = append(finite, d)
		}
	}
	return finite
}

// dropOverlapping keeps only the first dot in each square of a fine grid, which bounds
// the size of the page.
func dropOverlapping(dots []dot) []dot {
	const (
		gridCols = 130
		gridRows = 90
		minSpan  = 1e-300 // against 0/0, when all dots share a coordinate
	)
	left, right, bottom, top := plotter.XYRange(positions(dots))
	width := max(right-left, minSpan)
	height := max(top-bottom, minSpan)
	taken := map[[2]int]bool{}
	var kept []dot
	for _, d := range dots {
		square := [2]int{int(gridCols * (d.X - left) / width), int(gridRows * (d.Y - bottom) / height)}
		if !taken[square] {
			taken[square] = true
			kept = append(kept, d)
		}
	}
	return kept
}

func positions(dots []dot) plotter.XYs {
	points := make(plotter.XYs, len(dots))
	for i, d := range dots {
		points[i] = d.XY
	}
	return points
}
