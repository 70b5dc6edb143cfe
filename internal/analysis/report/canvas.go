package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Okabe and Ito's colours, which stay apart for colour-blind readers, and two more.
var (
	blue    = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	orange  = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	grey    = color.RGBA{0xa8, 0xad, 0xb4, 0xff}
	palette = []color.RGBA{
		blue, orange, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff},
		{0x56, 0xb4, 0xe9, 0xff}, {0x22, 0x22, 0x22, 0xff}, {0x7b, 0x3f, 0xbf, 0xff}, {0x9a, 0xa8, 0x1c, 0xff},
	}
)

// A figure is a plot with its words. Users' text goes only into Legend, which the
// page escapes, and never into the SVG.
type figure struct {
	Title, Caption string
	SVG            template.HTML
	Legend         []legendEntry
}

type legendEntry struct {
	Label  string
	Colour string
}

func entry(label string, c color.RGBA) legendEntry {
	return legendEntry{strings.ToValidUTF8(label, "\ufffd"), fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)}
}

// A canvas is a plot that leaves out what is not finite.
type canvas struct{ *plot.Plot }

func newCanvas(xLabel, yLabel string) canvas {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font.Variant, axis.Tick.Label.Font.Variant = "Sans", "Sans"
		axis.Label.TextStyle.Font.Size, axis.Tick.Label.Font.Size = 10.5, 9.5
		axis.Label.Padding, axis.Tick.Length, axis.Tick.Marker = 8, 4, roundTicks{}
	}
	return canvas{p}
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{ whole bool }

func (r roundTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > 6 {
			step *= factor
		}
	}
	if r.whole {
		step = max(step, 1)
	}
	for i := math.Ceil(lo / step); i*step <= hi && len(ticks) < 12; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: number(i*step+0) + " "})
	}
	return ticks
}

// logTicks labels an axis whose coordinates are logs to base 10.
type logTicks struct{}

func (logTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	leads, step := []float64{1}, math.Ceil((hi-lo)/7)
	if hi-lo < 2.2 {
		leads = []float64{1, 2, 5}
	}
	for power := math.Floor(lo/step) * step; power <= hi; power += step {
		for _, lead := range leads {
			label := number(lead * math.Pow(10, power))
			if math.Abs(power) > 4 {
				label = fmt.Sprintf("%ge%g", lead, power)
			}
			if at := power + math.Log10(lead); at >= lo && at <= hi {
				ticks = append(ticks, plot.Tick{Value: at, Label: label + " "})
			}
		}
	}
	return ticks
}

func finite(points plotter.XYs) (kept plotter.XYs) {
	for _, p := range points {
		if (p.X+p.Y)*0 == 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

func (c canvas) line(colour color.Color, points ...plotter.XY) {
	if points := finite(points); len(points) > 1 {
		c.Add(&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: 1.6}})
	}
}

func (c canvas) bar(colour color.Color, left, right, height float64) {
	if height > 0 {
		c.Add(&plotter.Polygon{XYs: []plotter.XYs{{{X: left}, {X: right}, {X: right, Y: height}, {X: left, Y: height}}}, Color: colour})
	}
}

// A dot is a point with a colour.
type dot struct {
	plotter.XY
	colour color.Color
}

// scatter draws only the first dot in each cell of a fine grid, which keeps the page small.
func (c canvas) scatter(dots []dot) {
	var points plotter.XYs
	for _, d := range dots {
		points = append(points, d.XY)
	}
	left, right, bottom, top := plotter.XYRange(finite(points))
	taken := map[[2]int]bool{}
	s := &plotter.Scatter{}
	var colours []color.Color
	for _, d := range dots {
		cell := [2]int{int(130 * (d.X - left) / max(right-left, 1e-300)), int(90 * (d.Y - bottom) / max(top-bottom, 1e-300))}
		if (d.X+d.Y)*0 == 0 && !taken[cell] {
			taken[cell], s.XYs, colours = true, append(s.XYs, d.XY), append(colours, d.colour)
		}
	}
	radius := vg.Length(1.3)
	if len(s.XYs) < 300 {
		radius = 2.8
	}
	s.GlyphStyleFunc = func(i int) draw.GlyphStyle {
		return draw.GlyphStyle{Color: colours[i], Radius: radius, Shape: draw.CircleGlyph{}}
	}
	if len(s.XYs) > 0 {
		c.Add(s)
	}
}

var surplusDigits = regexp.MustCompile(`([ML ,A]-?\d+\.\d)\d+`)

// figure renders the plot. An axis that has nothing, or one value, gets a range.
func (c canvas) figure(title, caption string, legend ...legendEntry) figure {
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		if axis.Min > axis.Max {
			axis.Min, axis.Max = 0, 1
		}
		if axis.Max-axis.Min < 1e-9 {
			axis.Min, axis.Max = axis.Min-0.5, axis.Max+0.5
		}
	}
	image := vgsvg.New(370, 255)
	c.Draw(draw.Crop(draw.New(image), 2, -10, 2, -6))
	var text strings.Builder
	_, _ = image.WriteTo(&text) // a Builder does not fail
	var svg strings.Builder
	_, element, _ := strings.Cut(text.String(), "<svg") // without the XML prologue
	for line := range strings.Lines("<svg" + element) {
		if strings.HasPrefix(line, "<path") {
			line = surplusDigits.ReplaceAllString(line, "$1")
		}
		svg.WriteString(line)
	}
	return figure{title, caption, template.HTML(svg.String()), legend}
}
