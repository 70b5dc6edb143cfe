package pca

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
)

// An operator multiplies by AᵀA, where A is the scaled residuals of a regression.
//
// The spool holds the sparse matrix [Z T] of the design and the features. With the
// coefficients B and the scales S of the features,
//
//	A = (T - Z·B)·S = [Z T]·W,  where W = | -B·S |
//	                                      |   S  |
//
// so the dense A is never formed: a block is widened by W, goes through the spool once, and
// is narrowed by Wᵀ. In theory the design's rows are zero after the pass. They hold the
// rounding errors of the fit, though, and narrowing takes those out.
type operator[F precision] struct {
	spool *spool[F]

	terms    int      // the design's width
	features []int    // the columns of A, as features of the spool
	scales   []F      // S
	minusB   []F      // by column of A
	at       []uint16 // of the design's rows in a widened block

	in, out    []panel[F] // the widened block, and its product
	multiplier []*multiplier[F]

	// Of the pass that is under way.
	mode  passMode
	byRow []panel[F]

	passes   int
	progress fileio.Progress
}

// usualPasses is what the progress bar expects.
const usualPasses = 12

// newOperator returns the operator on the given features, each with its scale.
func newOperator[F precision](s *spool[F], r *regression, features []int, scales []float64) *operator[F] {
	op := &operator[F]{
		spool:    s,
		terms:    r.terms,
		features: features,
		minusB:   make([]F, 0, len(features)*r.terms),
		at:       ascending(r.terms),
	}
	for i, feature := range features {
		op.scales = append(op.scales, F(scales[i]))
		for _, b := range r.coefficients(feature) {
			op.minusB = append(op.minusB, F(-b))
		}
	}
	return op
}

// size is the number of A's columns.
func (op *operator[F]) size() int { return len(op.features) }

// apply sets y to AᵀA·x, in one pass. All passes take blocks of one width.
func (op *operator[F]) apply(y, x []panel[F]) error { return op.pass(bothProducts, y, x) }

// pass sets y to AᵀA·x, A·x or Aᵀ·x.
func (op *operator[F]) pass(mode passMode, y, x []panel[F]) error {
	if op.in == nil {
		op.in = newPanels[F](op.spool.cols, width(x))
		op.out = newPanels[F](op.spool.cols, width(x))
	}
	op.mode = mode
	op.byRow = y
	if mode == fromRows {
		op.byRow = x
	}
	for i := range x {
		if mode != fromRows {
			op.widen(op.in[i], x[i])
		}
		clear(op.out[i])
	}
	if err := op.spool.each(op.visitor, op.beginPass()); err != nil || mode == toRows {
		return err
	}
	for i := range y {
		op.narrow(y[i], op.out[i])
	}
	return nil
}

// beginPass shows the pass on the progress bar, which spans all passes.
func (op *operator[F]) beginPass() (advance func(tiles int64)) {
	tiles := int64(len(op.spool.extents))
	done := int64(op.passes)
	op.passes++
	expected := max(usualPasses, done+2)
	advance = op.progress.Begin(fmt.Sprintf("pass %d of about %d", op.passes, expected), expected*tiles)
	advance(done * tiles)
	return advance
}

// widen sets wide to W·x.
func (op *operator[F]) widen(wide, x panel[F]) {
	parallel.Range(op.size(), rowsPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := wide.row(op.terms + op.features[i])
			clear(row)
			x.span(i, i+1).gather(row, firstRows[:1], op.scales[i:i+1])
		}
	})
	clear(wide[:op.terms*lanes[F]()])
	for i, feature := range op.features {
		wide.scatter(wide.row(op.terms+feature), op.at, op.minusB[i*op.terms:][:op.terms])
	}
}

// narrow sets y to Wᵀ·wide, and spoils wide.
func (op *operator[F]) narrow(y, wide panel[F]) {
	parallel.Range(op.size(), rowsPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			sum := wide.row(op.terms + op.features[i])
			wide.gather(sum, op.at, op.minusB[i*op.terms:][:op.terms])
			row := y.row(i)
			for j, v := range sum {
				row[j] = op.scales[i] * v
			}
		}
	})
}

func (op *operator[F]) visitor(id int) visitor[F] {
	if id == len(op.multiplier) {
		op.multiplier = append(op.multiplier, newMultiplier(op))
	}
	return op.multiplier[id]
}
