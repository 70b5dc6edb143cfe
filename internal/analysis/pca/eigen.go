package pca

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var errRange = errors.New("the values are too large for their squares to be added; scale them down")

// A spectrum is the eigenvalues of a symmetric matrix, and the means to find its eigenvectors.
type spectrum struct {
	values []float64 // in descending order

	reduced *tridiagonal
	scaled  []float64 // the eigenvalues of reduced
}

// newSpectrum reads only the upper triangle of m.
func newSpectrum(m *mat.Dense) (*spectrum, error) {
	sum := mat.Sum(m)
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errRange
	}
	s := &spectrum{reduced: newTridiagonal(m)}
	var ok bool
	s.scaled, ok = s.reduced.eigenvalues()
	if !ok {
		return nil, errRange
	}
	s.values = floats.ScaleTo(make([]float64, len(s.scaled)), s.reduced.scale, s.scaled)
	return s, nil
}

// vectors returns the first k eigenvectors, as columns.
func (s *spectrum) vectors(k int) *mat.Dense {
	vectors := mat.NewDense(len(s.values), k, nil)
	for j, vector := range s.reduced.eigenvectors(s.scaled[:k]) {
		vectors.SetCol(j, vector)
	}
	return vectors
}
