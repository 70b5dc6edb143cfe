// Package pca finds the principal components of a sparse stream, in memory that
// follows columns × components.
//
// It is subspace iteration on AᵀA from a random block. Between two Rayleigh-Ritz
// steps the block goes through a Chebyshev polynomial that damps all below its
// smallest Ritz value, which on a flat spectrum takes far fewer passes than powers do.
package pca

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/pkg/triplet"
)

// Options say what to find.
type Options struct {
	Components int
	Centre     bool
	// Tolerance is the relative change in the singular values at which to stop.
	Tolerance float64
	Seed      int64
}

// DefaultTolerance leaves the singular values within about a tenth of itself.
const DefaultTolerance = 1e-4

const maxPasses = 200

// A Basis projects rows onto components.
type Basis struct {
	names    *triplet.Labels
	used     []bool
	means    []float64
	loadings *mat.Dense // columns × components
}

// Components are a Basis and what it explains.
type Components struct {
	Basis
	Singular []float64
	// Rows and Squares are the matrix's: their number, and its sum of squares after centring.
	Rows, Squares float64
	Passes        int
	Converged     bool
}

// ErrTooSmall is the error for a matrix that has fewer components than are asked for.
var ErrTooSmall = errors.New("give a smaller -k, or more data")

var errRange = errors.New("the values are too large for their squares to be added; scale them down")

// Find runs pass many times. It must not change from one time to the next.
func Find(pass triplet.Pass, opts Options) (*Components, error) {
	s, err := survey(pass, opts.Centre)
	if err != nil {
		return nil, err
	}
	cols := len(slices.DeleteFunc(slices.Clone(s.used), func(used bool) bool { return !used }))
	k, most := opts.Components, min(cols, int(s.rows))
	if opts.Centre {
		most = max(min(cols, int(s.rows)-1), 0)
	}
	if k > most {
		return nil, fmt.Errorf("%.0f rows and %d columns have only %d components; %w", s.rows, cols, most, ErrTooSmall)
	}
	if !(s.squares < 1e100) {
		return nil, errRange
	}
	it := newIteration(s, min(k+max(14, k/4), cols), opts.Seed)

	c := &Components{Rows: s.rows, Squares: s.squares}
	for {
		if err := it.rayleighRitz(); err != nil {
			return nil, err
		}
		before := c.Singular
		c.Singular, c.Converged = make([]float64, k), before != nil
		for i := range c.Singular {
			c.Singular[i] = math.Sqrt(max(it.values[i], 0))
			c.Converged = c.Converged && math.Abs(c.Singular[i]-before[i]) <= opts.Tolerance*c.Singular[i]+1e-7*c.Singular[0]
		}
		if c.Converged = c.Converged || c.Singular[0] == 0; c.Converged || s.passes >= maxPasses {
			break
		}
		if err := it.filter(); err != nil {
			return nil, err
		}
	}
	c.Basis, c.Passes = Basis{s.names, s.used, s.means, mat.DenseCopyOf(it.x.Slice(0, len(s.used), 0, k))}, s.passes
	c.fixSigns()
	return c, nil
}

// fixSigns makes each component's largest loading positive.
func (b *Basis) fixSigns() {
	cols, k := b.loadings.Dims()
	for j := range k {
		top := 0
		for col := range cols {
			gap := math.Abs(b.loadings.At(col, j)) - math.Abs(b.loadings.At(top, j))
			if gap > 1e-9 || gap > -1e-9 && label.Compare(b.names.Key(uint32(col)), b.names.Key(uint32(top))) < 0 {
				top = col
			}
		}
		for col, sign := 0, math.Copysign(1, b.loadings.At(top, j)); col < cols; col++ {
			b.loadings.Set(col, j, sign*b.loadings.At(col, j))
		}
	}
}

// An iteration holds a block x, and y = AᵀA·x.
type iteration struct {
	*stream
	x, y, spare *mat.Dense
	values      []float64 // the Ritz values, descending
}

func newIteration(s *stream, width int, seed int64) *iteration {
	block := func() *mat.Dense { return mat.NewDense(len(s.used), width, nil) }
	it := &iteration{stream: s, x: block(), y: block(), spare: block()}
	r := random.New(seed, "pca start")
	for col, used := range s.used {
		r.Start(s.names.Key(uint32(col)), 0)
		for j := 0; j < width && used; j++ {
			it.x.Set(col, j, r.NormFloat64())
		}
	}
	return it
}

// rotate replaces *block by its product with a small matrix.
func (it *iteration) rotate(block **mat.Dense, by mat.Matrix) {
	it.spare.Mul(*block, by)
	*block, it.spare = it.spare, *block
}

// eigen returns the eigenvalues of the symmetric m in descending order, and their vectors.
func eigen(m *mat.Dense) ([]float64, *mat.Dense, error) {
	n, _ := m.Dims()
	var e mat.EigenSym
	if math.IsNaN(mat.Sum(m)) || !e.Factorize(mat.NewSymDense(n, m.RawMatrix().Data), true) {
		return nil, nil, errRange
	}
	var vectors mat.Dense
	e.VectorsTo(&vectors)
	values := e.Values(nil)
	slices.Reverse(values)
	for i := range n {
		slices.Reverse(vectors.RawRowView(i))
	}
	return values, &vectors, nil
}

// orthonormalize works through the Gram matrix, which squares the condition number,
// and so repeats until that was small. A direction that rounding has lost comes back
// as noise, which is as good as a new random one.
func (it *iteration) orthonormalize() error {
	for range 6 {
		var gram mat.Dense
		gram.Mul(it.x.T(), it.x)
		scales := make([]float64, gram.RawMatrix().Rows)
		for i := range scales {
			scales[i] = 1 / math.Sqrt(max(gram.At(i, i), 1e-300))
		}
		gram.Apply(func(i, j int, v float64) float64 { return v * scales[i] * scales[j] }, &gram)
		values, vectors, err := eigen(&gram)
		if err != nil {
			return err
		}
		vectors.Apply(func(i, j int, v float64) float64 { return scales[i] * v / math.Sqrt(max(values[j], 1e-15*values[0])) }, vectors)
		if it.rotate(&it.x, vectors); values[len(values)-1] > 1e-6*values[0] {
			break
		}
	}
	return nil
}

// rayleighRitz turns x into the best approximations to eigenvectors within its span.
func (it *iteration) rayleighRitz() error {
	if err := it.orthonormalize(); err != nil {
		return err
	}
	if err := it.multiply(it.y, it.x); err != nil {
		return err
	}
	var small mat.Dense
	small.Mul(it.x.T(), it.y)
	values, vectors, err := eigen(&small)
	if err != nil {
		return err
	}
	it.values = values
	it.rotate(&it.x, vectors)
	it.rotate(&it.y, vectors)
	return nil
}

// filter replaces x by T(x), where T is a Chebyshev polynomial on the range from 0
// to the smallest Ritz value. Its degree is as high as leaves the block's columns distinct.
func (it *iteration) filter() error {
	half := max(it.values[len(it.values)-1], 1e-13*it.values[0]) / 2
	// step sets y to factor·(y/half - x) - before.
	step := func(y, x, before *mat.Dense, factor float64) {
		ys, xs, perHalf := y.RawMatrix().Data, x.RawMatrix().Data, 1/half
		for i := range ys {
			if ys[i] = factor * (ys[i]*perHalf - xs[i]); before != nil {
				ys[i] -= before.RawMatrix().Data[i]
			}
		}
	}
	step(it.y, it.x, nil, 1)
	growth := 2 * it.values[0] / half
	for degree := 2.0; degree <= 4 && math.Pow(growth, degree) < 1e10; degree++ {
		if err := it.multiply(it.spare, it.y); err != nil {
			return err
		}
		step(it.spare, it.y, it.x, 2)
		it.x, it.y, it.spare = it.y, it.spare, it.x
	}
	it.x, it.y = it.y, it.x
	return nil
}
