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
	*parallel.SparseSums
	indexes, classes, width int
	all                     []float64 // over the classes, once addUp has found that there are more than two
}

// A sumsBuffer has room for the sums of one index.
type sumsBuffer [branchWidth]float64

func newClassSums(indexes, classes, width int) *classSums {
	return &classSums{
		SparseSums: parallel.NewSparseSums(indexes*classes, width),
		indexes:    indexes,
		classes:    classes,
		width:      width,
	}
}

func (s *classSums) empty() *classSums { return newClassSums(s.indexes, s.classes, s.width) }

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

// newScorer returns a Scorer whose add works on sums of its own.
func (p sumsPair) newScorer(add func(r *score.Row, own sumsPair)) score.Scorer {
	own := sumsPair{cols: p.cols.empty(), blocks: p.blocks.empty()}
	return score.Scorer{
		Add: func(r *score.Row) error {
			add(r, own)
			return nil
		},
		Flush: func() error {
			own.cols.MoveTo(p.cols.SparseSums)
			own.blocks.MoveTo(p.blocks.SparseSums)
			return nil
		},
	}
}

func (p sumsPair) addUp() {
	p.cols.addUp()
	p.blocks.addUp()
}
