package diff

import (
	"dmkit/internal/analysis/score"
	"dmkit/internal/base/parallel"
	"dmkit/pkg/dmcore"
)

// The places of a column's sums. [sample] says what each one is.
const (
	sumX = iota
	sumXX
	sumXN
	sumXXX
	sumXXN
	sumXNN
	sumXOverN
	sumXShrunk
	colWidth
)

// The places of a block's sums. They need no count, so its columns share them.
const (
	sumRows = iota
	sumN
	sumNN
	sumNNN
	sumOneOverN
	sumOneShrunk
	blockWidth
)

// moments is the score.Measure that gathers all that the tests need, in one pass.
type moments struct {
	model *dmcore.Model
	sides *Sides
	// The sums of the model's columns and blocks, by sideKey. One more block, after the
	// model's last, counts whole rows.
	cols   *parallel.Sums
	blocks *parallel.Sums
}

// sideKey returns the key of one side of a column or block.
func sideKey(index, side int) int { return 2*index + side }

func newMoments(m *dmcore.Model, sides *Sides) *moments {
	return &moments{
		model:  m,
		sides:  sides,
		cols:   parallel.NewSums(2*len(m.Cols), colWidth),
		blocks: parallel.NewSums(2*(len(m.Blocks)+1), blockWidth),
	}
}

// NewScorer implements score.Measure.
func (m *moments) NewScorer() score.Scorer {
	own := newMoments(m.model, m.sides)
	return score.Scorer{
		Add: own.add,
		Flush: func() error {
			own.cols.MoveTo(m.cols)
			own.blocks.MoveTo(m.blocks)
			return nil
		},
	}
}

// add takes a row of either side. The values are listed in the order of their places.
func (m *moments) add(r *score.Row) error {
	side := m.sides.of(m.sides.Sheet.Group(r.Key))
	m.blocks.At(m.rowsKey(side))[sumRows]++
	cols := m.cols
	for _, part := range r.Parts {
		n := float64(part.Total)
		oneOverN := 1 / n
		oneShrunk := 1 / (n + m.model.Blocks[part.Block].Alpha0)
		m.blocks.Add(sideKey(int(part.Block), side), 1, n, n*n, n*n*n, oneOverN, oneShrunk)
		for i, x := range part.Counts {
			cols.Add(sideKey(int(part.Cols[i]), side), x, x*x, x*n, x*x*x, x*x*n, x*n*n, x*oneOverN, x*oneShrunk)
		}
	}
	return nil
}

func (m *moments) rowsKey(side int) int { return sideKey(len(m.model.Blocks), side) }

// rows returns the number of a side's rows, in all strata.
func (m *moments) rows(side int) float64 { return m.blocks.Get(m.rowsKey(side))[sumRows] }

// stratum returns the sums of one of the model's columns.
func (m *moments) stratum(col int) stratum {
	return stratum{
		sides: [2]sample{m.sample(col, sideA), m.sample(col, sideB)},
		both:  m.sample(col, sideA, sideB),
	}
}

// sample returns a column's sums over the rows of the given sides.
func (m *moments) sample(col int, sides ...int) sample {
	block := int(m.model.Cols[col].Block)
	s := sample{alpha0: m.model.Blocks[block].Alpha0}
	for _, side := range sides {
		sums := m.blocks.Get(sideKey(block, side))
		s.rows += sums[sumRows]
		s.n += sums[sumN]
		s.nn += sums[sumNN]
		s.nnn += sums[sumNNN]
		s.oneOverN += sums[sumOneOverN]
		s.oneShrunk += sums[sumOneShrunk]

		sums = m.cols.Get(sideKey(col, side))
		s.x += sums[sumX]
		s.xx += sums[sumXX]
		s.xn += sums[sumXN]
		s.xxx += sums[sumXXX]
		s.xxn += sums[sumXXN]
		s.xnn += sums[sumXNN]
		s.xOverN += sums[sumXOverN]
		s.xShrunk += sums[sumXShrunk]
	}
	return s
}
