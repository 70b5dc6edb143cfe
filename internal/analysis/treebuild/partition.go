package treebuild

import (
	"slices"

	"dmkit/internal/base/sheet"
	"dmkit/pkg/tree"
)

// A partitioner builds a tree by cutting a set of points, and then each part, until a
// part has at most leafSize points or cannot be cut. Its points are then siblings.
type partitioner struct {
	leafSize int
	// cut divides points into parts, some of which may be empty.
	cut     func(points []sheet.Point) [][]sheet.Point
	outline tree.Outline
}

func partition(points []sheet.Point, leafSize int, cut func([]sheet.Point) [][]sheet.Point) *tree.Outline {
	p := &partitioner{leafSize: leafSize, cut: cut}
	p.addInner(0, points) // the root is an inner node even above a single point
	return &p.outline
}

// addInner adds a node under parent, and under that the subtrees of points.
func (p *partitioner) addInner(parent uint32, points []sheet.Point) {
	node := p.outline.Add(parent, "")
	for _, part := range p.parts(points) {
		if len(part) == 1 {
			p.outline.Add(node, part[0].Name)
		} else {
			p.addInner(node, part)
		}
	}
}

// parts returns the parts of a cut that are not empty. If the points are few, or all in
// one place, each is a part of its own.
func (p *partitioner) parts(points []sheet.Point) [][]sheet.Point {
	if len(points) > p.leafSize {
		parts := slices.DeleteFunc(p.cut(points), func(part []sheet.Point) bool { return len(part) == 0 })
		if len(parts) > 1 {
			return parts
		}
	}
	return slices.Collect(slices.Chunk(points, 1))
}

// Quadtree cuts the points' bounding box into quarters, and each quarter's points
// likewise, until at most leafSize are left.
func Quadtree(points []sheet.Point, leafSize int) *tree.Outline {
	return partition(points, leafSize, quarter)
}

func quarter(points []sheet.Point) [][]sheet.Point {
	const x, y = 0, 1
	middleX, middleY := middle(points, x), middle(points, y)
	quarters := make([][]sheet.Point, 4)
	for _, p := range points {
		i := 0
		if p.At[x] > middleX {
			i++
		}
		if p.At[y] > middleY {
			i += 2
		}
		quarters[i] = append(quarters[i], p)
	}
	return quarters
}

// middle returns the middle of the points' range along an axis.
func middle(points []sheet.Point, axis int) float64 {
	lo, hi := points[0].At[axis], points[0].At[axis]
	for _, p := range points {
		lo = min(lo, p.At[axis])
		hi = max(hi, p.At[axis])
	}
	// Halving first keeps the sum from overflowing.
	return lo/2 + hi/2
}
