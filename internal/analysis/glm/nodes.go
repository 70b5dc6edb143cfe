package glm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// nodes stand for the rows in every sum that needs no counts. Such a sum depends on a row only through its
// pattern and its offset, size − log k, and smoothly on that. So the many rows of a pattern are replaced by
// the points of a Chebyshev interpolation in the offset, each weighted by what the rows give it.
// The rows of a pattern that has few are their own nodes.
type nodes struct {
	z        *matrix
	patterns []*pattern
	offsets  []float64
	weights  []float64

	rowOffsets []float64
	spans      []nodeSpan // by pattern
}

// A nodeSpan is the nodes of one pattern, from lo up to hi.
type nodeSpan struct {
	lo, hi int
	rows   []int
}

func (s nodeSpan) interpolates() bool { return s.hi-s.lo < len(s.rows) }

func newNodes(d *Design, sizes []float64, logK float64) *nodes {
	n := &nodes{rowOffsets: slices.Clone(sizes)}
	floats.AddConst(-logK, n.rowOffsets)
	for i := range d.patterns {
		p := &d.patterns[i]
		span := nodeSpan{lo: n.len(), rows: p.rows}
		for _, offset := range n.offsetsFor(p.rows) {
			n.patterns = append(n.patterns, p)
			n.offsets = append(n.offsets, offset)
			n.weights = append(n.weights, 0)
		}
		span.hi = n.len()
		n.spans = append(n.spans, span)
	}
	n.z = newMatrix(n.patterns)
	n.eachShare(func(_, node int, share float64) { n.weights[node] += share })
	return n
}

func (n *nodes) len() int { return len(n.offsets) }

// offsetsFor returns those of the nodes of some rows.
//
// softplus has its nearest singularities at ±πi. So on an interval of half-width h, each
// further point divides the error by ρ = π/h + √((π/h)² + 1).
func (n *nodes) offsetsFor(rows []int) []float64 {
	const (
		tolerance = 1e-9
		narrowest = 1e-3 // keeps the points apart
	)
	offsets := make([]float64, len(rows))
	for i, row := range rows {
		offsets[i] = n.rowOffsets[row]
	}
	lo, hi := slices.Min(offsets), slices.Max(offsets)
	h := max((hi-lo)/2, narrowest)
	points := 2 + int(-math.Log(tolerance)/math.Asinh(math.Pi/h))
	if points >= len(rows) {
		return offsets
	}
	for i := range points {
		offsets[i] = (lo+hi)/2 + h*math.Cos(math.Pi*float64(i)/float64(points-1))
	}
	return offsets[:points]
}

// eachShare gives the share that each row has of each of its nodes. A row's shares add up to 1.
func (n *nodes) eachShare(visit func(row, node int, share float64)) {
	for _, span := range n.spans {
		shares := make([]float64, span.hi-span.lo)
		for i, row := range span.rows {
			if !span.interpolates() {
				visit(row, span.lo+i, 1)
				continue
			}
			lagrange(shares, n.offsets[span.lo:span.hi], n.rowOffsets[row])
			for node, share := range shares {
				visit(row, span.lo+node, share)
			}
		}
	}
}

// lagrange sets basis to the Lagrange polynomials of Chebyshev points at x, by the barycentric formula.
func lagrange(basis, points []float64, x float64) {
	if at := slices.Index(points, x); at >= 0 {
		clear(basis)
		basis[at] = 1
		return
	}
	for i, point := range points {
		basis[i] = float64(1-i%2*2) / (x - point)
	}
	basis[0] /= 2
	basis[len(basis)-1] /= 2
	floats.Scale(1/floats.Sum(basis), basis)
}

// atRows interpolates values at the nodes.
func (n *nodes) atRows(values []float64) []float64 {
	byRow := make([]float64, len(n.rowOffsets))
	n.eachShare(func(row, node int, share float64) { byRow[row] += share * values[node] })
	return byRow
}
