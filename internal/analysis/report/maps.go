package report

import (
	"fmt"
	"html/template"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/quantile"
)

// A map is drawn in units of a thousandth of the tissue's longer side, with y running down, as in its image.
const (
	mapSize   = 1000
	mapMargin = 20
	// Spots that are closer than this, as in Visium HD, are added up into one dot.
	leastSpacing = 10
	mapShades    = 12
)

// A mapDot is the spots in one square of the map.
type mapDot struct {
	x, y int
	tips []uint32
}

// A tissue is the tips of the tree, laid out as dots.
type tissue struct {
	whole   treebuild.Region
	scale   float64 // from coordinates to the map's units
	spacing float64 // about that between neighbouring dots
	dots    []mapDot
}

func (a *analysis) layOutTissue() *tissue {
	t := &tissue{whole: a.opts.Regions[0], scale: 1}
	side := max(t.whole.MaxX-t.whole.MinX, t.whole.MaxY-t.whole.MinY)
	if side > 0 {
		t.scale = mapSize / side
	}
	const mostSpacing = 80
	width, height := t.toMapUnits(t.whole.MaxX, t.whole.MaxY)
	t.spacing = min(max(math.Sqrt(width*height/float64(t.whole.Tips)), leastSpacing), mostSpacing)

	bySquare := map[[2]int]int{} // the index in t.dots
	for node, r := range a.opts.Regions {
		if r.Tips == 0 || !a.model.Tree.IsLeaf(uint32(node)) {
			continue
		}
		x, y := t.toMapUnits(r.MinX, r.MinY)
		square := [2]int{int(x / leastSpacing), int(y / leastSpacing)}
		i, ok := bySquare[square]
		if !ok {
			i = len(t.dots)
			bySquare[square] = i
			t.dots = append(t.dots, mapDot{x: int(x), y: int(y)})
		}
		t.dots[i].tips = append(t.dots[i].tips, uint32(node))
	}
	return t
}

func (t *tissue) toMapUnits(x, y float64) (left, down float64) {
	return (x - t.whole.MinX) * t.scale, (y - t.whole.MinY) * t.scale
}

// enrichments returns a hotspot's counts on each dot, over those expected from its total in its stratum.
func (a *analysis) enrichments(t *tissue, h hotspot) []float64 {
	total := floats.Sum(h.counts)
	expected := make([]float64, len(h.counts)) // by node
	for i := range a.model.Cols {
		branch := &a.model.Cols[i]
		if a.model.Blocks[branch.Block].Group == h.group {
			expected[branch.Key] = total * a.shareOfStratum(branch)
		}
	}
	levels := make([]float64, len(t.dots))
	for i, d := range t.dots {
		var ownSum, expectedSum float64
		for _, tip := range d.tips {
			ownSum += h.counts[tip]
			expectedSum += expected[tip]
		}
		if expectedSum > 0 { // a stratum may have no counts on a spot
			levels[i] = ownSum / expectedSum
		}
	}
	return levels
}

// mapFigures returns a map for each hotspot.
func (a *analysis) mapFigures() []figure {
	if len(a.hotspots) == 0 {
		return nil
	}
	t := a.layOutTissue()
	var figures []figure
	for _, h := range a.hotspots {
		figures = append(figures, a.mapFigure(t, h))
	}
	return figures
}

func (a *analysis) mapFigure(t *tissue, h hotspot) figure {
	levels := a.enrichments(t, h)
	// A few extreme spots must not leave all others one colour.
	const brightest = 0.99
	top := max(quantile.Of(levels, brightest), minEnrichment)

	region := a.opts.Regions[h.node]
	caption := fmt.Sprintf("The box, %s with %s, has %s times the expected counts; the residual is %s. "+
		"It spans x from %s to %s, and y from %s to %s.",
		a.model.Key(h.node), plural(int64(region.Tips), "spot"), rough(h.enrichment), number(h.residual),
		number(region.MinX), number(region.MaxX), number(region.MinY), number(region.MaxY))
	return figure{
		Title:   validText(h.key),
		Caption: validText(caption),
		SVG:     t.draw(levels, top, region),
		Legend: []legendEntry{
			entry("0", ramp(0)), entry(rough(top/2), ramp(0.5)), entry(rough(top)+" times expected, or more", ramp(1)),
		},
	}
}

// draw returns the dots, coloured by their levels up to top, and a box around a region. A dot is the
// round cap of a line of no length, which takes a tenth of the bytes of a plot's circle.
func (t *tissue) draw(levels []float64, top float64, region treebuild.Region) template.HTML {
	var paths [mapShades]strings.Builder
	for i, d := range t.dots {
		shade := int(min(levels[i]/top, 1)*(mapShades-1) + 0.5)
		fmt.Fprintf(&paths[shade], "M%d %dh0", d.x, d.y)
	}

	var svg strings.Builder
	margin := mapMargin + t.spacing/2
	width, height := t.toMapUnits(t.whole.MaxX, t.whole.MaxY)
	fmt.Fprintf(&svg, `<svg viewBox="%.0f %.0f %.0f %.0f" fill="none" stroke-linecap="round" stroke-width="%.0f">`,
		-margin, -margin, width+2*margin, height+2*margin, t.spacing)
	for shade := range paths {
		colour := cssColour(ramp(float64(shade) / (mapShades - 1)))
		fmt.Fprintf(&svg, `<path stroke="%s" d="%s"/>`, colour, paths[shade].String())
	}
	left, upper := t.toMapUnits(region.MinX, region.MinY)
	right, lower := t.toMapUnits(region.MaxX, region.MaxY)
	fmt.Fprintf(&svg, `<rect x="%.0f" y="%.0f" width="%.0f" height="%.0f" stroke="%s" stroke-width="8"/></svg>`,
		left-t.spacing/2, upper-t.spacing/2, right-left+t.spacing, lower-upper+t.spacing, cssColour(orange))
	return template.HTML(svg.String())
}
