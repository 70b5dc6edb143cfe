package pca

import (
	"errors"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/random"
)

// The basis grows by a block in each pass. When it has maxBlocks, it is cut back to its best
// keptBlocks. Against a basis that is never cut this costs a pass or so, and it keeps the memory
// and the small eigenproblem from growing.
const (
	maxBlocks  = 5
	keptBlocks = 2
	maxPasses  = 200
)

// An eigenproblem asks for the largest eigenvalues of AᵀA, and their vectors.
type eigenproblem struct {
	k         int
	tolerance float64 // on the relative change of a singular value in one pass
	// cancelled is the sum of squares of what is subtracted within A, which scales its rounding errors.
	cancelled float64
	seed      int64
	key       func(col int) string // of a column of A, which seeds its start
}

// An eigensolution answers an eigenproblem.
type eigensolution struct {
	values    []float64
	vectors   *mat.Dense // as columns
	converged bool
}

// A symmetric matrix is known by its products with blocks of vectors.
type symmetric[F precision] interface {
	size() int
	// apply sets y to the product with x.
	apply(y, x []panel[F]) error
}

// errImprecise asks for the work to be done again in float64.
var errImprecise = errors.New("float32 cannot resolve these components")

// noise returns how far rounding in the precision F may move an eigenvalue, if the largest is top.
func noise[F precision](p *eigenproblem, top float64) float64 {
	e := resolution[F]()
	top = max(top, 0)
	return e*math.Sqrt(top*(top+p.cancelled)) + e*e*p.cancelled
}

// blockWidth is the number of vectors that a pass multiplies.
func blockWidth[F precision](k int) int { return width(newPanels[F](0, k)) }

// fitsBasis reports whether a matrix with that many columns leaves the iteration no room to grow.
func fitsBasis[F precision](cols, k int) bool { return cols < (maxBlocks+2)*blockWidth[F](k) }

// solveWhole forms all of AᵀA in one pass. It serves a matrix of few columns.
func solveWhole[F precision](op *operator[F], p *eigenproblem) (*eigensolution, error) {
	n := op.size()
	x := newPanels[F](n, n)
	for i := range n {
		*cell(x, i, i) = 1
	}
	if err := op.apply(x, x); err != nil {
		return nil, err
	}
	s, err := newSpectrum(toDense(x, n))
	if err != nil {
		return nil, err
	}
	return &eigensolution{values: s.values[:p.k], vectors: s.vectors(p.k), converged: true}, nil
}

// A lanczos is the block Lanczos iteration, with full reorthogonalization and thick restarts.
//
// Each pass multiplies the newest block of an orthonormal basis Q by AᵀA. The product gives the
// new columns of QᵀAᵀAQ, whose eigenvalues approach those that are wanted from below. What is
// left of the product, once its part within Q is removed, is the next block.
type lanczos[F precision] struct {
	*eigenproblem
	op symmetric[F]

	basis     []panel[F]
	projected *mat.Dense // the upper triangle of QᵀAᵀAQ, with room for the largest basis
	spectrum  *spectrum  // of that
	spare     []panel[F] // freed by a restart
	random    *random.Source
}

func newLanczos[F precision](op symmetric[F], p *eigenproblem, blocks int) *lanczos[F] {
	size := blocks * blockWidth[F](p.k)
	return &lanczos[F]{
		eigenproblem: p,
		op:           op,
		projected:    mat.NewDense(size, size, nil),
		random:       random.New(p.seed, "pca start"),
	}
}

func solveByLanczos[F precision](op *operator[F], p *eigenproblem) (*eigensolution, error) {
	l := newLanczos[F](op, p, maxBlocks)
	converged, err := l.iterate(l.randomBlock())
	if err != nil {
		return nil, err
	}
	return l.finish(converged)
}

// iterate grows the basis from a first block, until the eigenvalues have settled or it gives up.
func (l *lanczos[F]) iterate(block []panel[F]) (converged bool, err error) {
	var before []float64
	for range maxPasses {
		block, err = l.extend(block)
		if err != nil {
			return false, err
		}
		if before != nil && l.settled(before, l.spectrum.values) {
			return true, nil
		}
		before = l.spectrum.values
	}
	return false, nil
}

// bestBlock ends the iteration, and returns its approximations to the leading eigenvectors.
func (l *lanczos[F]) bestBlock() []panel[F] {
	l.restart(blockWidth[F](l.k) / lanes[F]())
	return l.basis
}

// small returns QᵀAᵀAQ.
func (l *lanczos[F]) small() *mat.Dense {
	n := width(l.basis)
	return l.projected.Slice(0, n, 0, n).(*mat.Dense)
}

// newBlock returns a block whose content does not matter.
func (l *lanczos[F]) newBlock() []panel[F] {
	panels := blockWidth[F](l.k) / lanes[F]()
	if len(l.spare) < panels {
		return newPanels[F](l.op.size(), l.k)
	}
	block := l.spare[:panels]
	l.spare = l.spare[panels:]
	return block
}

// randomBlock draws each row from its column's key, so that the order of the columns does not matter.
func (l *lanczos[F]) randomBlock() []panel[F] {
	block := l.newBlock()
	for i := range l.op.size() {
		l.random.Start(l.key(i), 0)
		for _, p := range block {
			row := p.row(i)
			for j := range row {
				row[j] = F(l.random.Uniform() - 0.5)
			}
		}
	}
	return block
}

// extend makes block orthonormal, adds it to the basis, and takes one pass to fill in its columns
// of the projected matrix. It returns the part of the block's product that lies outside the basis.
func (l *lanczos[F]) extend(block []panel[F]) ([]panel[F], error) {
	if err := orthonormalize(block, l.basis, l.random); err != nil {
		return nil, err
	}
	product := l.newBlock()

	// A restart is mostly the work of one core, and the pass does not depend on it.
	var restart sync.WaitGroup
	if len(l.basis) == maxBlocks*len(block) {
		restart.Go(func() { l.restart(keptBlocks * len(block)) })
	}
	err := l.op.apply(product, block)
	restart.Wait()
	if err != nil {
		return nil, err
	}

	l.basis = append(l.basis, block...)
	n := width(l.basis)
	within := removeSpan(product, l.basis)
	l.projected.Slice(0, n, n-width(block), n).(*mat.Dense).Copy(within)
	l.spectrum, err = newSpectrum(l.small())
	return product, err
}

// settled reports whether none of the wanted singular values has moved by more than the tolerance.
func (l *lanczos[F]) settled(before, values []float64) bool {
	rounding := noise[F](l.eigenproblem, values[0])
	for i, value := range values[:l.k] {
		// An eigenvalue is a square, so its relative change is twice its singular value's.
		if math.Abs(value-before[i]) > 2*l.tolerance*value+rounding {
			return false
		}
	}
	return true
}

// restart replaces the basis by that many panels of its best approximations to eigenvectors.
func (l *lanczos[F]) restart(panels int) {
	kept := l.basis[:panels]
	setProduct(kept, l.basis, l.spectrum.vectors(width(kept)))
	l.spare = append(l.spare, l.basis[panels:]...)
	l.basis = kept

	l.projected.Zero()
	for i, value := range l.spectrum.values[:width(kept)] {
		l.projected.Set(i, i, value)
	}
}

func (l *lanczos[F]) finish(converged bool) (*eigensolution, error) {
	values := l.spectrum.values[:l.k]
	if isSingle[F]() && noise[F](l.eigenproblem, values[0]) >= 2*l.tolerance*values[l.k-1] {
		return nil, errImprecise
	}
	vectors := toDense(l.bestBlock(), l.k)
	for j := range l.k { // so that their lengths are 1 in float64 too
		vector := vectors.ColView(j).(*mat.VecDense)
		vector.ScaleVec(1/mat.Norm(vector, 2), vector)
	}
	return &eigensolution{values: values, vectors: vectors, converged: converged}, nil
}
