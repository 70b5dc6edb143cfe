package pca

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
)

// A tridiagonal is T = QᵀMQ for a symmetric matrix M, where Q is a product of Householder's reflections.
//
// gonum's Syev finds all eigenvectors, by rotations that walk down columns. A few leading ones come far sooner
// by inverse iteration on T.
type tridiagonal struct {
	diagonal []float64
	beside   []float64 // beside[i] is in row i+1 and column i
	// reflectors[i] is the v of the reflection I - v·vᵀ that cleared row i. It has i entries.
	reflectors [][]float64
	scale      float64 // by which M was divided
}

// newTridiagonal reduces the matrix whose upper triangle is that of m, from its last row up.
func newTridiagonal(m *mat.Dense) *tridiagonal {
	n, _ := m.Dims()
	t := &tridiagonal{diagonal: make([]float64, n), beside: make([]float64, n-1), reflectors: make([][]float64, n)}
	rows := t.lowerTriangle(m)

	// A reflection takes v·wᵀ + w·vᵀ from the matrix. That waits for the next one's walk through the rows.
	v, w, product := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		row := rows[i]
		floats.AddScaled(row, -v[i], w[:i+1])
		floats.AddScaled(row, -w[i], v[:i+1])
		t.diagonal[i] = row[i]
		if i == 0 {
			break
		}
		next := row[:i]
		t.beside[i-1] = makeReflector(next)
		t.reflectors[i] = next

		product = product[:i]
		clear(product)
		for j := range i {
			updateAndMultiply(rows[j], v, w, next, product)
		}
		floats.AddScaled(product, -floats.Dot(product, next)/2, next)
		v, w, product = next, product, w
	}
	return t
}

// lowerTriangle returns the rows of M up to its diagonal, scaled so that no square overflows.
func (t *tridiagonal) lowerTriangle(m *mat.Dense) [][]float64 {
	n := len(t.diagonal)
	for i := range n {
		t.scale = max(t.scale, floats.Norm(m.RawRowView(i)[i:], math.Inf(1)))
	}
	t.scale = cmp.Or(t.scale, 1)
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, i+1)
		for j := range rows[i] {
			rows[i][j] = m.At(j, i) / t.scale
		}
	}
	return rows
}

// makeReflector replaces x by the v for which (I - v·vᵀ)·x has only its last entry, and returns that entry.
func makeReflector(x []float64) float64 {
	const negligible = 1e-100
	last := len(x) - 1
	length := math.Copysign(math.Sqrt(floats.Dot(x, x)), x[last])
	if math.Abs(length) < negligible {
		clear(x)
		return 0
	}
	x[last] += length
	floats.Scale(1/math.Sqrt(length*x[last]), x)
	return -length
}

// updateAndMultiply takes v·wᵀ + w·vᵀ from a row of the triangle, and then adds its part of M·x to product.
func updateAndMultiply(row, v, w, x, product []float64) {
	i := len(row) - 1
	vi, wi, xi := v[i], w[i], x[i]
	row[i] -= 2 * vi * wi
	sum := row[i] * xi
	row, v, w, x = row[:i], v[:i], w[:i], x[:i]
	above := product[:i]
	for j, entry := range row {
		entry -= vi*w[j] + wi*v[j]
		row[j] = entry
		sum += entry * x[j]
		above[j] += entry * xi
	}
	product[i] += sum
}

// eigenvalues returns those of T, in descending order.
func (t *tridiagonal) eigenvalues() (values []float64, ok bool) {
	values = slices.Clone(t.diagonal)
	ok = gonum.Implementation{}.Dsterf(len(values), values, slices.Clone(t.beside))
	slices.Reverse(values)
	return values, ok
}

// eigenvectors returns those of M, given the leading eigenvalues of T.
func (t *tridiagonal) eigenvectors(values []float64) [][]float64 {
	const epsilon, iterations = 0x1p-52, 3
	n := len(t.diagonal)
	tiny := epsilon * max(floats.Norm(t.diagonal, math.Inf(1))+2*floats.Norm(t.beside, math.Inf(1)), 1)
	r := random.New(0, "inverse iteration")
	r.Start("", 0)
	var vectors [][]float64
	shift := math.Inf(1)
	for _, value := range values {
		shift = min(value, shift-tiny) // equal shifts would favour the same vector again
		factors := t.factorize(shift, tiny)
		x := make([]float64, n)
		for i := range x {
			x[i] = r.Uniform() - 0.5
		}
		for range iterations {
			factors.solve(x)
			orthonormalizeVector(x, vectors)
		}
		orthonormalizeVector(x, vectors)
		vectors = append(vectors, x)
	}

	const vectorsAtOnce = 16 // which share each fetch of a reflector
	parallel.Range(len(vectors), vectorsAtOnce, func(lo, hi int) {
		for i, v := range t.reflectors {
			for _, x := range vectors[lo:hi] {
				floats.AddScaled(x[:i], -floats.Dot(x[:i], v), v)
			}
		}
	})
	return vectors
}

func orthonormalizeVector(x []float64, others [][]float64) {
	for _, other := range others {
		floats.AddScaled(x, -floats.Dot(x, other), other)
	}
	floats.Scale(1/floats.Norm(x, 2), x)
}

// shiftedFactors are the steps of Gaussian elimination on T - shift·I, with partial pivoting.
type shiftedFactors []eliminationStep

type eliminationStep struct {
	upper      [3]float64 // the pivot's row, from the diagonal on
	multiplier float64
	swapped    bool // with the next row
}

// factorize raises a pivot to tiny if it is smaller.
func (t *tridiagonal) factorize(shift, tiny float64) shiftedFactors {
	n := len(t.diagonal)
	beside := append(slices.Clone(t.beside), 0)
	steps := make(shiftedFactors, n)
	row := [3]float64{t.diagonal[0] - shift, beside[0]}
	for i := range steps {
		var next [3]float64
		if i+1 < n {
			next = [3]float64{beside[i], t.diagonal[i+1] - shift, beside[i+1]}
		}
		swapped := math.Abs(next[0]) > max(math.Abs(row[0]), tiny)
		if swapped {
			row, next = next, row
		}
		row[0] = math.Copysign(max(math.Abs(row[0]), tiny), row[0])
		multiplier := next[0] / row[0]
		steps[i] = eliminationStep{upper: row, multiplier: multiplier, swapped: swapped}
		row = [3]float64{next[1] - multiplier*row[1], next[2] - multiplier*row[2]}
	}
	return steps
}

// solve replaces x by (T - shift·I)⁻¹·x.
func (steps shiftedFactors) solve(x []float64) {
	for i, step := range steps[:len(x)-1] {
		if step.swapped {
			x[i], x[i+1] = x[i+1], x[i]
		}
		x[i+1] -= step.multiplier * x[i]
	}
	var next, afterNext float64
	for i, step := range slices.Backward(steps) {
		x[i] = (x[i] - step.upper[1]*next - step.upper[2]*afterNext) / step.upper[0]
		next, afterNext = x[i], next
	}
}
