package pca

import (
	"errors"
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
// little to do. A direction that rounding has lost mostly comes back as noise, which serves as
// well as a new random one. But equal rows get equal noise, which may lie within the span for
// good. So what is still lost after two rounds is drawn anew.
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
		whiten := whitening[F]
		if round >= 2 && !nearlyDone {
			whiten = whiteningOrZero
		}
		rotation, err := whiten(gram)
		if err != nil {
			return err
		}
		setProduct(block, block, rotation)
		if nearlyDone {
			return nil
		}
	}
	return errors.New("the iteration lost its orthogonality; try another --seed")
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

// whiteningOrZero is whitening for a block that was orthonormal before a span was removed from it. It turns
// the directions that lost most of their length into columns of zeros.
func whiteningOrZero(gram *mat.Dense) (*mat.Dense, error) {
	const leastSquare = 1e-3
	s, err := newSpectrum(gram)
	if err != nil {
		return nil, err
	}
	vectors := s.vectors(len(s.values))
	vectors.Apply(func(_, j int, v float64) float64 {
		if s.values[j] < leastSquare {
			return 0
		}
		return v / math.Sqrt(s.values[j])
	}, vectors)
	return vectors, nil
}
