package diff

import (
	"gonum.org/v1/gonum/floats"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/parallel"
)

// classes deal the rows into a few sets, any of which can be side A against all the others.
type classes struct {
	count int
	of    func(key string) int
}

// classSums holds some sums for each index and class. An index is a column or a block.
type classSums struct {
	*parallel.Sums
	indexes, classes, width int
	all                     []float64 // over the classes, once addUp has found that there are more than two
}

// A sumsBuffer has room for the sums of one index.
type sumsBuffer [branchWidth]float64

func newClassSums(indexes, classes, width int) *classSums {
	return &classSums{
		Sums:    parallel.NewSums(indexes*classes, width),
		indexes: indexes,
		classes: classes,
		width:   width,
	}
}

func (s *classSums) key(index, class int) int { return class*s.indexes + index }

// addUp prepares for side, once all rows are in.
func (s *classSums) addUp() {
	if s.classes == 2 {
		return
	}
	s.all = make([]float64, s.indexes*s.width)
	for class := range s.classes {
		for index := range s.indexes {
			floats.Add(s.all[index*s.width:][:s.width], s.Get(s.key(index, class)))
		}
	}
}

// side returns the sums of a side, where A is the class a. They may be in buffer.
func (s *classSums) side(index, a, side int, buffer *sumsBuffer) []float64 {
	switch {
	case side == sideA:
		return s.Get(s.key(index, a))
	case s.all == nil:
		return s.Get(s.key(index, 1-a))
	}
	return floats.SubTo(buffer[:s.width], s.all[index*s.width:][:s.width], s.Get(s.key(index, a)))
}

// ofAAndBoth returns the sums of side A, and those of both sides.
func (s *classSums) ofAAndBoth(index, a int) (ofA []float64, both sumsBuffer) {
	ofA = s.side(index, a, sideA, nil)
	floats.AddTo(both[:s.width], ofA, s.side(index, a, sideB, &both))
	return ofA, both
}

// A sumsPair is what a score.Measure gathers for the columns and for the blocks of a model.
type sumsPair struct{ cols, blocks *classSums }

// An adder is a parallel.Sums or SparseSums.
type adder interface {
	At(key int) []float64
	Add(key int, values ...float64)
}

// inOrder reports whether rows must be added one at a time. With many classes, few rows of a batch share
// their sums, so sums of its own would only double the work.
func (c classes) inOrder() bool { return c.count > 2 }

// newScorer returns a Scorer whose add works on sums of its own, unless the classes are added in order.
func (p sumsPair) newScorer(c classes, add func(r *score.Row, cols, blocks adder)) score.Scorer {
	var cols, blocks adder = p.cols, p.blocks
	flush := func() error { return nil }
	if !c.inOrder() {
		ownCols := parallel.NewSparseSums(p.cols.indexes*c.count, p.cols.width)
		ownBlocks := parallel.NewSparseSums(p.blocks.indexes*c.count, p.blocks.width)
		cols, blocks = ownCols, ownBlocks
		flush = func() error {
			ownCols.MoveTo(p.cols.Sums)
			ownBlocks.MoveTo(p.blocks.Sums)
			return nil
		}
	}
	return score.Scorer{Flush: flush, Add: func(r *score.Row) error {
		add(r, cols, blocks)
		return nil
	}}
}

func (p sumsPair) addUp() {
	p.cols.addUp()
	p.blocks.addUp()
}
