package pca

import "unsafe"

// A precision is the type in which the products of an iteration are taken.
type precision interface{ float32 | float64 }

func isSingle[F precision]() bool { return unsafe.Sizeof(F(0)) == 4 }

// resolution is the relative error that a long sum in the precision F is taken to have.
func resolution[F precision]() float64 {
	if isSingle[F]() {
		return 2.5e-7
	}
	return 1e-14
}

// A panel is a dense matrix, by rows of rowBytes: 64 columns of float32, or 32 of float64.
// Such a row fills half of the vector registers, so it can stay there while a sparse column
// goes by. A wider matrix is a list of panels, side by side.
type panel[F precision] []F

const rowBytes = 256

// lanes returns the number of columns in a panel.
func lanes[F precision]() int { return rowBytes / int(unsafe.Sizeof(F(0))) }

// newPanels returns a matrix of zeros with room for that many columns.
func newPanels[F precision](rows, cols int) []panel[F] {
	panels := make([]panel[F], (cols+lanes[F]()-1)/lanes[F]())
	for i := range panels {
		panels[i] = make(panel[F], rows*lanes[F]())
	}
	return panels
}

func (p panel[F]) rows() int { return len(p) / lanes[F]() }

func (p panel[F]) row(i int) []F { return p[i*lanes[F]():][:lanes[F]()] }

// span returns the rows from lo up to hi.
func (p panel[F]) span(lo, hi int) panel[F] { return p[lo*lanes[F]() : hi*lanes[F]()] }

// cell returns the entry in row i and column j of a list of panels.
func cell[F precision](panels []panel[F], i, j int) *F {
	return &panels[j/lanes[F]()].row(i)[j%lanes[F]()]
}

// A rowIndex is the number of a row in a panel. Nearly all panels that are read out of order are
// short, and two bytes make a tile a quarter smaller than four would.
type rowIndex interface{ uint16 | uint32 }

// gatherPlain adds Σ weights[i]·p.row(at[i]) to sum. The terms are added up first, which
// keeps the rounding error small when sum collects many such lists.
func gatherPlain[F precision, P rowIndex](p panel[F], sum []F, at []P, weights []F) {
	var terms [rowBytes / 4]F
	for i, weight := range weights {
		for j, v := range p.row(int(at[i])) {
			terms[j] += weight * v
		}
	}
	for j := range sum {
		sum[j] += terms[j]
	}
}

// scatterPlain adds weights[i]·row to each p.row(at[i]).
func (p panel[F]) scatterPlain(row []F, at []uint16, weights []F) {
	for i, weight := range weights {
		sum := p.row(int(at[i]))
		for j, v := range row {
			sum[j] += weight * v
		}
	}
}

// ascending returns the numbers below n, which is at most 2^16.
// With them as row indices, gather and scatter take a dense vector.
func ascending(n int) []uint16 {
	at := make([]uint16, n)
	for i := range at {
		at[i] = uint16(i)
	}
	return at
}
