package pca

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/random"
)

// removeSpan subtracts from block its part within the span of an orthonormal basis, and
// returns the coordinates of that part.
func removeSpan[F precision](block, basis []panel[F]) *mat.Dense {
	within := innerProduct(basis, block)
	var minus mat.Dense
	minus.Scale(-1, within)
	addProduct(block, basis, &minus)
	return within
}

// orthonormalize makes the columns of block orthonormal, and orthogonal to basis. It is
// given a block from which the span of basis was removed once.
//
// It works through the Gram matrix, which squares the condition number, and so magnifies
// what rounding has left of the span. Both steps are therefore repeated until they find
// little to do. A direction that rounding has lost comes back as noise, which serves as
// well as a new random one.
func orthonormalize[F precision](block, basis []panel[F], r *random.Source) error {
	const maxRounds = 10
	for round := range maxRounds {
		if round > 0 && len(basis) > 0 {
			removeSpan(block, basis)
		}
		gram := innerProduct(block, block)
		nearlyDone := round > 0 && nearIdentity(gram)
		if refillZeros(block, gram, r) {
			continue
		}
		rotation, err := whitening[F](gram)
		if err != nil {
			return err
		}
		setProduct(block, block, rotation)
		if nearlyDone {
			break
		}
	}
	return nil
}

// nearIdentity reports whether all eigenvalues of a Gram matrix are from 1/2 to 3/2.
func nearIdentity(gram *mat.Dense) bool {
	var gap mat.Dense
	gap.Apply(func(i, j int, v float64) float64 {
		if i == j {
			return v - 1
		}
		return v
	}, gram)
	return mat.Norm(&gap, 1) < 0.5
}

// refillZeros replaces each column without length by a random one, and reports whether there were any.
func refillZeros[F precision](block []panel[F], gram *mat.Dense, r *random.Source) (refilled bool) {
	for j := range width(block) {
		if gram.At(j, j) > 0 {
			continue
		}
		refilled = true
		for i := range block[0].rows() {
			*cell(block, i, j) = F(r.Uniform() - 0.5)
		}
	}
	return refilled
}

// whitening returns the matrix that makes a block with this Gram matrix orthonormal, as
// far as the precision F resolves it. It overwrites gram.
func whitening[F precision](gram *mat.Dense) (*mat.Dense, error) {
	n, _ := gram.Dims()
	scales := make([]float64, n)
	for i := range scales {
		scales[i] = 1 / math.Sqrt(gram.At(i, i))
	}
	gram.Apply(func(i, j int, v float64) float64 { return v * scales[i] * scales[j] }, gram)
	s, err := newSpectrum(gram)
	if err != nil {
		return nil, err
	}
	values, vectors := s.values, s.vectors(n)
	smallest := resolution[F]() * values[0]
	vectors.Apply(func(i, j int, v float64) float64 {
		return scales[i] * v / math.Sqrt(max(values[j], smallest))
	}, vectors)
	return vectors, nil
}
