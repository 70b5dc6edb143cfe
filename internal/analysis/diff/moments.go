package diff

import (
	"dmkit/internal/analysis/score"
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
	model   *dmcore.Model
	classes classes
	// After the model's blocks comes one for each stratum, which counts whole rows.
	sumsPair

	// These are set by withA.
	a      int
	shared []bool     // by stratum: both sides have rows in it
	rows   [2]float64 // of each side, in those strata
}

func newMoments(m *dmcore.Model, c classes) *moments {
	return &moments{model: m, classes: c, sumsPair: sumsPair{
		cols:   newClassSums(len(m.Cols), c.count, colWidth),
		blocks: newClassSums(len(m.Blocks)+len(m.Groups), c.count, blockWidth),
	}}
}

// NewScorer implements score.Measure.
func (m *moments) NewScorer() score.Scorer { return m.newScorer(m.classes, m.add) }

// add takes a row. A block's values are listed in the order of their places.
func (m *moments) add(r *score.Row, cols, blocks adder) {
	class := m.classes.of(r.Key)
	blocks.Add(m.blocks.key(len(m.model.Blocks)+r.Group, class), 1)
	first := m.cols.key(0, class)
	for _, part := range r.Parts {
		n := float64(part.Total)
		oneOverN := 1 / n
		oneShrunk := 1 / (n + m.model.Blocks[part.Block].Alpha0)
		blocks.Add(m.blocks.key(int(part.Block), class), 1, n, n*n, n*n*n, oneOverN, oneShrunk)
		for i, x := range part.Counts {
			sums := (*[colWidth]float64)(cols.At(first + int(part.Cols[i])))
			sums[sumX] += x
			sums[sumXX] += x * x
			sums[sumXN] += x * n
			sums[sumXXX] += x * x * x
			sums[sumXXN] += x * x * n
			sums[sumXNN] += x * n * n
			sums[sumXOverN] += x * oneOverN
			sums[sumXShrunk] += x * oneShrunk
		}
	}
}

// withA returns the moments of one comparison: of the class a with all others.
func (m moments) withA(a int) *moments {
	m.a = a
	m.shared = make([]bool, len(m.model.Groups))
	var buffer sumsBuffer
	for stratum := range m.shared {
		index := len(m.model.Blocks) + stratum
		rowsOfA := m.blocks.side(index, a, sideA, &buffer)[sumRows]
		rowsOfB := m.blocks.side(index, a, sideB, &buffer)[sumRows]
		if rowsOfA > 0 && rowsOfB > 0 {
			m.shared[stratum] = true
			m.rows[sideA] += rowsOfA
			m.rows[sideB] += rowsOfB
		}
	}
	return &m
}

// stratum returns the sums of one of the model's columns, with each side's totals
// multiplied by its factor.
func (m *moments) stratum(col int, factors [2]float64) stratum {
	var s stratum
	var blockBuffer, colBuffer sumsBuffer
	block := int(m.model.Cols[col].Block)
	for side, factor := range factors {
		ofBlock := m.blocks.side(block, m.a, side, &blockBuffer)
		ofCol := m.cols.side(col, m.a, side, &colBuffer)
		for _, own := range []*sample{&s.sides[side], &s.both} {
			own.alpha0 = m.model.Blocks[block].Alpha0
			own.add(ofBlock, ofCol, factor)
		}
	}
	return s
}

// add adds a column's sums on one side to s, as if every total were c times as large.
// The shrunken proportions need the true totals, so there the counts are divided instead.
func (s *sample) add(ofBlock, ofCol []float64, c float64) {
	s.rows += ofBlock[sumRows]
	s.unscaled += ofBlock[sumN]
	s.n += ofBlock[sumN] * c
	s.nn += ofBlock[sumNN] * c * c
	s.nnn += ofBlock[sumNNN] * c * c * c
	s.oneOverN += ofBlock[sumOneOverN] / c
	s.oneShrunk += ofBlock[sumOneShrunk]

	s.x += ofCol[sumX]
	s.xx += ofCol[sumXX]
	s.xn += ofCol[sumXN] * c
	s.xxx += ofCol[sumXXX]
	s.xxn += ofCol[sumXXN] * c
	s.xnn += ofCol[sumXNN] * c * c
	s.xOverN += ofCol[sumXOverN] / c
	s.xShrunk += ofCol[sumXShrunk] / c
}
