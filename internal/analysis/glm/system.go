package glm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A system is ZᵀWZ, for a diagonal W. The levels of the largest factor share no row, so their block is
// diagonal. They are eliminated first, which leaves a small matrix for the other columns:
//
//	ZᵀWZ = | D  Eᵀ |      L·Lᵀ = F − E·D⁻¹·Eᵀ
//	       | E  F  |
//
// So the work grows with the number of levels, and not with its cube.
type system struct {
	others   int       // the number of other columns
	diagonal []float64 // D, and once factored its inverse
	coupling []float64 // Eᵀ, level by level
	small    []float64 // the lower triangle of F, row by row in a square, and once factored that of L
}

func newSystem(levels, others int) *system {
	return &system{
		others:   others,
		diagonal: make([]float64, levels),
		coupling: make([]float64, levels*others),
		small:    make([]float64, others*others),
	}
}

func (s *system) couplingOf(level int) []float64 { return s.coupling[level*s.others:][:s.others] }
func (s *system) row(i int) []float64            { return s.small[i*s.others:][:i+1] }

// reset makes the matrix a multiple of the identity.
func (s *system) reset(floor float64) {
	clear(s.coupling)
	clear(s.small)
	for level := range s.diagonal {
		s.diagonal[level] = floor
	}
	for i := range s.others {
		s.row(i)[i] = floor
	}
}

// add adds ZᵀWZ. scratch has room for the rows.
func (s *system) add(z *matrix, w, scratch []float64) {
	start := 0
	for level, end := range z.levelEnds {
		s.diagonal[level] += sum(w[start:end])
		start = end
	}
	for k := range z.terms {
		a := &z.terms[k]
		weighted := floats.MulTo(scratch, w, a.values)
		s.addCoupling(z, a, weighted)
		for l := range z.terms[:k+1] {
			b := &z.terms[l]
			if a.columns == nil && b.columns == nil {
				s.row(a.column)[b.column] += floats.Dot(weighted, b.values)
				continue
			}
			for i, v := range weighted {
				s.row(a.columnOf(i))[b.columnOf(i)] += v * b.values[i]
			}
		}
	}
}

func (s *system) addCoupling(z *matrix, t *term, weighted []float64) {
	start := 0
	for level, end := range z.levelEnds {
		if t.columns == nil {
			s.coupling[level*s.others+t.column] += sum(weighted[start:end])
		} else {
			for i := start; i < end; i++ {
				s.coupling[level*s.others+t.columns[i]] += weighted[i]
			}
		}
		start = end
	}
}

// factor finds L. A column is dependent if the earlier ones leave at most least(column) of it. It
// gets a pivot of +Inf, which takes it out of the system.
func (s *system) factor(least func(column int) float64) {
	for level, d := range s.diagonal {
		s.diagonal[level] = 1 / d
		coupling := s.couplingOf(level)
		for i, e := range coupling {
			if e == 0 { // as for most pairs of levels of two factors
				continue
			}
			row := s.row(i)
			for j := range row {
				row[j] -= e * s.diagonal[level] * coupling[j]
			}
		}
	}
	for i := range s.others {
		row := s.row(i)
		s.forward(row[:i])
		left := row[i] - floats.Dot(row[:i], row[:i])
		row[i] = math.Sqrt(left)
		if left <= least(i) {
			row[i] = math.Inf(1)
		}
	}
}

func (s *system) pivot(column int) float64 { return s.row(column)[column] }

// forward overwrites y, which may be short, with L⁻¹·y.
func (s *system) forward(y []float64) {
	for i := range y {
		row := s.row(i)
		sum := y[i]
		for j, l := range row[:i] {
			sum -= l * y[j]
		}
		y[i] = sum / row[i]
	}
}

// solve overwrites c, which has the levels first, with the solution of the factored system.
func (s *system) solve(c []float64) {
	levels, others := c[:len(s.diagonal)], c[len(s.diagonal):]
	for level := range levels {
		levels[level] *= s.diagonal[level]
		for i, e := range s.couplingOf(level) {
			others[i] -= e * levels[level]
		}
	}
	s.forward(others)
	for i := s.others - 1; i >= 0; i-- {
		row := s.row(i)
		others[i] /= row[i]
		for j, l := range row[:i] {
			others[j] -= l * others[i]
		}
	}
	for level := range levels {
		for i, e := range s.couplingOf(level) {
			levels[level] -= e * s.diagonal[level] * others[i]
		}
	}
}

// quadratic returns zᵀ(ZᵀWZ)⁻¹z for the row z of a pattern. scratch has room for the other columns.
func (s *system) quadratic(p *pattern, scratch []float64) float64 {
	for i, e := range s.couplingOf(p.level) {
		scratch[i] = -e * s.diagonal[p.level]
	}
	for _, z := range p.entries {
		scratch[z.column] += z.value
	}
	s.forward(scratch)
	return s.diagonal[p.level] + floats.Dot(scratch, scratch)
}
