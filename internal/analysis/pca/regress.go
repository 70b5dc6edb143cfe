package pca

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/sheet"
)

// A regression is the least-squares fit of each feature's column a on the design's columns Z.
type regression struct {
	terms int // the design's width

	// The terms from lo up to hi are the levels of the largest factor.
	lo, hi int

	// By column of the spool, the design's own first: Zᵀa, which solve replaces, for the features, by the
	// coefficients b. Those levels have none, since that would take the square of their number.
	cross []float64
	// By column of the spool: aᵀa, and the number of entries.
	squares []float64
	entries []int64

	rank      int       // of Z
	residuals []float64 // by feature: the sum of squares of a - Zb
}

// regress fits all the features of a spool, in one pass.
func regress[F precision](s *spool[F], d *sheet.Design, progress fileio.Progress) (*regression, error) {
	r := &regression{
		terms:   d.Width(),
		squares: make([]float64, s.cols),
		entries: make([]int64, s.cols),
	}
	r.lo, r.hi = d.LargestFactor()
	r.cross = make([]float64, (s.cols-(r.hi-r.lo))*r.terms)
	newVisitor := func(int) visitor[F] { return &sumsVisitor[F]{regression: r, perRow: len(d.Covariates)} }
	if err := s.each(newVisitor, progress.Begin("regression", int64(len(s.extents)))); err != nil {
		return nil, err
	}
	r.solve()
	return r, nil
}

// crossOf returns nil for a level of the largest factor.
func (r *regression) crossOf(col int) []float64 {
	switch {
	case col >= r.hi:
		col -= r.hi - r.lo
	case col >= r.lo:
		return nil
	}
	return r.cross[col*r.terms:][:r.terms]
}

// coefficients returns the b of a feature.
func (r *regression) coefficients(feature int) []float64 { return r.crossOf(r.terms + feature) }

func (r *regression) occurs(feature int) bool { return r.entries[r.terms+feature] > 0 }

// fitted returns Σ ‖b·z‖² over a feature's coefficients b and their columns z. It is the size
// of what cancels when the fit is taken from the feature.
func (r *regression) fitted(feature int) float64 {
	var sum float64
	for term, b := range r.coefficients(feature) {
		sum += b * b * r.squares[term]
	}
	return sum
}

// A sumsVisitor is the visitor that gathers the sums of a regression.
type sumsVisitor[F precision] struct {
	*regression
	tile   tile[F]
	perRow int // each row has this many entries in the design: one for each covariate

	design []designEntry // by covariate, and then by the tile's row
	filled []int
}

type designEntry struct {
	term  uint32
	value float64
}

func (v *sumsVisitor[F]) load() *tile[F] { return &v.tile }

// begin turns the design's columns, which lead the tile, back into rows.
func (v *sumsVisitor[F]) begin() {
	v.design = buffer.Resize(v.design, tileRows*v.perRow)
	v.filled = buffer.Resize(v.filled, tileRows)
	clear(v.filled)
	for i, col := range v.tile.cols {
		if int(col) >= v.terms {
			break
		}
		rows, values := v.tile.column(i)
		for j, row := range rows {
			v.design[v.filled[row]*tileRows+int(row)] = designEntry{term: col, value: float64(values[j])}
			v.filled[row]++
		}
	}
}

func (v *sumsVisitor[F]) addColumns(lo, hi int) {
	for i := lo; i < hi; i++ {
		rows, values := v.tile.column(i)
		v.addColumn(int(v.tile.cols[i]), rows, values)
	}
	first, end := v.tile.denseWithin(lo, hi)
	for j := first; j < end; j++ {
		v.addColumn(int(v.tile.cols[v.tile.denseAt[j]]), firstRows[:v.tile.height], v.tile.denseColumn(j))
	}
}

func (v *sumsVisitor[F]) addColumn(col int, rows []uint16, values []F) {
	var squares float64
	for _, a := range values {
		squares += float64(a) * float64(a)
	}
	v.squares[col] += squares
	v.entries[col] += int64(len(rows))

	cross := v.crossOf(col)
	if cross == nil {
		return
	}
	for covariate := range v.perRow {
		v.addProducts(cross, v.design[covariate*tileRows:][:tileRows], rows, values)
	}
}

// addProducts adds a column's products with one covariate. Rows of one term often follow each other, and their
// sum then stays in a register.
func (v *sumsVisitor[F]) addProducts(cross []float64, design []designEntry, rows []uint16, values []F) {
	term := design[0].term
	sum := cross[term]
	for j, row := range rows {
		z := design[row]
		if z.term != term {
			cross[term] = sum
			term = z.term
			sum = cross[term]
		}
		sum += float64(values[j]) * z.value
	}
	cross[term] = sum
}

// solve finds each feature's coefficients and residual sum of squares.
func (r *regression) solve() {
	equations := newNormalEquations(r)
	r.rank = equations.rank
	r.residuals = make([]float64, len(r.squares)-r.terms)
	parallel.Range(len(r.residuals), rowsPerJob, func(lo, hi int) {
		cross := make([]float64, r.terms)
		scratch := make([]float64, len(equations.others))
		for feature := lo; feature < hi; feature++ {
			b := r.coefficients(feature)
			copy(cross, b)
			equations.solve(b, scratch)
			r.residuals[feature] = max(r.squares[r.terms+feature]-floats.Dot(cross, b), 0)
		}
	})
}

// normalEquations solve ZᵀZ·b = Zᵀa.
//
// The levels of one factor share no row, so their block of ZᵀZ is diagonal. Those of the
// largest factor are eliminated first, which leaves a small system for the other terms:
//
//	ZᵀZ = | D  Eᵀ |      (F - E·D⁻¹·Eᵀ)·b₂ = c₂ - E·D⁻¹·c₁
//	      | E  F  |      b₁ = D⁻¹·(c₁ - Eᵀ·b₂)
//
// A thousand donors then cost a thousand steps for each feature, not a million.
type normalEquations struct {
	lo, hi int   // the terms of the largest factor
	others []int // the other terms, without those that depend on earlier ones
	rank   int

	inverse  []float64   // D⁻¹, with 0 for a level without rows
	coupling [][]float64 // E·D⁻¹, by other term
	cholesky [][]float64 // the lower triangle of L, where L·Lᵀ = F - E·D⁻¹·Eᵀ
}

// A term is dropped as collinear if earlier ones leave less than this share of its sum of
// squares. Columns that differ only by their rounding to float32 leave about 1e-14.
const collinear = 1e-10

func newNormalEquations(r *regression) *normalEquations {
	e := &normalEquations{lo: r.lo, hi: r.hi}
	for _, squares := range r.squares[e.lo:e.hi] {
		inverse := 0.0
		if squares > 0 {
			inverse = 1 / squares
			e.rank++
		}
		e.inverse = append(e.inverse, inverse)
	}
	for term := range r.terms {
		if term < e.lo || term >= e.hi {
			e.addTerm(term, r.crossOf(term))
		}
	}
	return e
}

// addTerm extends the Cholesky factor by a row, unless the term is collinear. cross is its row of ZᵀZ.
func (e *normalEquations) addTerm(term int, cross []float64) {
	levels := cross[e.lo:e.hi]
	coupling := floats.MulTo(make([]float64, len(levels)), levels, e.inverse)
	row := make([]float64, len(e.others))
	e.forward(row, cross)
	left := cross[term] - floats.Dot(coupling, levels) - floats.Dot(row, row)
	if left <= collinear*cross[term] {
		return
	}
	e.others = append(e.others, term)
	e.coupling = append(e.coupling, coupling)
	e.cholesky = append(e.cholesky, append(row, math.Sqrt(left)))
	e.rank++
}

// forward sets y to L⁻¹·(c₂ - E·D⁻¹·c₁).
func (e *normalEquations) forward(y, c []float64) {
	for i, term := range e.others {
		reduced := c[term] - floats.Dot(e.coupling[i], c[e.lo:e.hi])
		y[i] = (reduced - floats.Dot(e.cholesky[i][:i], y[:i])) / e.cholesky[i][i]
	}
}

// solve replaces c by b. A dropped term gets 0. scratch has room for the other terms.
func (e *normalEquations) solve(c, scratch []float64) {
	e.forward(scratch, c)
	clear(c[:e.lo])
	clear(c[e.hi:])
	levels := c[e.lo:e.hi]
	floats.Mul(levels, e.inverse)
	for i := len(e.others) - 1; i >= 0; i-- {
		b := scratch[i] / e.cholesky[i][i]
		c[e.others[i]] = b
		floats.AddScaled(scratch[:i], -b, e.cholesky[i][:i])
		floats.AddScaled(levels, -b, e.coupling[i])
	}
}
