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
	cols   *parallel.SparseSums
	blocks *parallel.Sums
}

// sideKey returns the key of one side of a column or block.
func sideKey(index, side int) int { return 2*index + side }

func newMoments(m *dmcore.Model, sides *Sides) *moments {
	return &moments{
		model:  m,
		sides:  sides,
		cols:   parallel.NewSparseSums(2*len(m.Cols), colWidth),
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

// stratum returns the sums of one of the model's columns, with each side's totals
// multiplied by its factor.
func (m *moments) stratum(col int, factors [2]float64) stratum {
	var s stratum
	for side, factor := range factors {
		m.addTo(&s.sides[side], col, side, factor)
		m.addTo(&s.both, col, side, factor)
	}
	return s
}

// addTo adds a column's sums on one side to s, as if every total were c times as large.
// The shrunken proportions need the true totals, so there the counts are divided instead.
func (m *moments) addTo(s *sample, col, side int, c float64) {
	block := int(m.model.Cols[col].Block)
	s.alpha0 = m.model.Blocks[block].Alpha0

	sums := m.blocks.Get(sideKey(block, side))
	s.rows += sums[sumRows]
	s.unscaled += sums[sumN]
	s.n += sums[sumN] * c
	s.nn += sums[sumNN] * c * c
	s.nnn += sums[sumNNN] * c * c * c
	s.oneOverN += sums[sumOneOverN] / c
	s.oneShrunk += sums[sumOneShrunk]

	sums = m.cols.Get(sideKey(col, side))
	s.x += sums[sumX]
	s.xx += sums[sumXX]
	s.xn += sums[sumXN] * c
	s.xxx += sums[sumXXX]
	s.xxn += sums[sumXXN] * c
	s.xnn += sums[sumXNN] * c * c
	s.xOverN += sums[sumXOverN] / c
	s.xShrunk += sums[sumXShrunk] / c
}
