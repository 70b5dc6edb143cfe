package glm

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A matrix is some rows of Z, in the order of their levels. It is stored variable by variable, so that
// products with it are long runs of like arithmetic.
type matrix struct {
	levelEnds []int // the rows up to and with each level
	terms     []term
}

// A term is one variable beside the largest factor. In each row it has a value in one column.
type term struct {
	values []float64
	// column is that of all rows, unless columns has one for each.
	column  int
	columns []int
}

func (t *term) columnOf(row int) int {
	if t.columns == nil {
		return t.column
	}
	return t.columns[row]
}

// newMatrix returns the matrix of patterns that are in the order of their levels, each of which has one.
func newMatrix(rows []*pattern) *matrix {
	z := &matrix{terms: make([]term, len(rows[0].entries))}
	for i, p := range rows {
		z.levelEnds = append(z.levelEnds[:p.level], i+1)
		for k, e := range p.entries {
			z.terms[k].values = append(z.terms[k].values, e.value)
			z.terms[k].columns = append(z.terms[k].columns, e.column)
		}
	}
	for k := range z.terms {
		t := &z.terms[k]
		if slices.Min(t.columns) == slices.Max(t.columns) {
			t.column = t.columns[0]
			t.columns = nil
		}
	}
	return z
}

// multiply sets out to Z·x.
func (z *matrix) multiply(out, x []float64) {
	row := 0
	for level, end := range z.levelEnds {
		for ; row < end; row++ {
			out[row] = x[level]
		}
	}
	others := x[len(z.levelEnds):]
	for _, t := range z.terms {
		if t.columns == nil {
			floats.AddScaled(out, others[t.column], t.values)
			continue
		}
		for i, column := range t.columns {
			out[i] += others[column] * t.values[i]
		}
	}
}

// subtractTransposed takes Zᵀv from out.
func (z *matrix) subtractTransposed(out, v []float64) {
	start := 0
	for level, end := range z.levelEnds {
		out[level] -= sum(v[start:end])
		start = end
	}
	others := out[len(z.levelEnds):]
	for _, t := range z.terms {
		if t.columns == nil {
			others[t.column] -= floats.Dot(v, t.values)
			continue
		}
		for i, column := range t.columns {
			others[column] -= v[i] * t.values[i]
		}
	}
}

// sum spares a pair the call into assembly.
func sum(v []float64) float64 {
	if len(v) == 2 {
		return v[0] + v[1]
	}
	return floats.Sum(v)
}
