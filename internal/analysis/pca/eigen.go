package pca

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

var errRange = errors.New("the values are too large for their squares to be added; scale them down")

// eigenvalues returns those of a symmetric matrix, in descending order. Only the upper triangle is read.
func eigenvalues(m *mat.Dense) ([]float64, error) {
	values, _, err := decompose(m, lapack.EVNone)
	return values, err
}

// eigenvectors is eigenvalues, with their vectors as the columns of a matrix.
func eigenvectors(m *mat.Dense) ([]float64, *mat.Dense, error) {
	return decompose(m, lapack.EVCompute)
}

func decompose(m *mat.Dense, job lapack.EVJob) ([]float64, *mat.Dense, error) {
	sum := mat.Sum(m)
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, nil, errRange
	}
	// LAPACK walks down columns. With a power of two between rows, those would share a few cache sets.
	const padding = 8
	n, _ := m.Dims()
	vectors := mat.NewDense(n, n+padding, nil).Slice(0, n, 0, n).(*mat.Dense)
	vectors.Copy(m)
	raw := vectors.RawMatrix()
	symmetric := blas64.Symmetric{N: n, Stride: raw.Stride, Data: raw.Data, Uplo: blas.Upper}

	values := make([]float64, n)
	workSize := []float64{0}
	lapack64.Syev(job, symmetric, values, workSize, -1)
	work := make([]float64, int(workSize[0]))
	if !lapack64.Syev(job, symmetric, values, work, len(work)) {
		return nil, nil, errRange
	}
	slices.Reverse(values)
	for i := range n {
		slices.Reverse(vectors.RawRowView(i))
	}
	return values, vectors, nil
}
