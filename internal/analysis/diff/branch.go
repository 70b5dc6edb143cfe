package diff

import (
	"math"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/parallel"
	"dmkit/pkg/dmcore"
)

// branches is the score.Measure for the test of a tree's branches. A branch is informed only by
// the rows with counts under its parent, often a handful, so the test is a permutation of those
// rows' sides, within strata. Its statistic is the sum of u over side A:
//
//	w    n(1 + α0)/(n + α0), the precision of a row's share under the DM
//	v    w·x/n
//	u    v - w·Σv/Σw, which sums to 0 over both sides
type branches struct {
	model *dmcore.Model
	sides *Sides
	// majority has each block's column with over half of its counts, or noColumn. The sums of that
	// column are of n - x, since the powers of a share near 1 would cancel and leave no digits.
	majority []int
	cols     *parallel.SparseSums
	blocks   *parallel.Sums
}

const noColumn = -1

// The places of a column's sums. All but the first are over both sides.
const (
	sumVOfA = iota
	sumV
	sumVV
	sumVW
	sumVVV
	sumVVW
	sumVWW
	sumVVVV
	sumVVVW
	sumVVWW
	sumVWWW
	branchWidth
)

// The places of a block's sums. All but the first two are over both sides.
const (
	parentRowsOfA = iota
	sumWOfA
	parentRows
	sumW
	sumWW
	sumWWW
	sumWWWW
	parentWidth
)

func newBranches(m *dmcore.Model, sides *Sides) *branches {
	majority := slices.Repeat([]int{noColumn}, len(m.Blocks))
	for col, c := range m.Cols {
		if c.Share > 0.5 {
			majority[c.Block] = col
		}
	}
	return &branches{
		model:    m,
		sides:    sides,
		majority: majority,
		cols:     parallel.NewSparseSums(len(m.Cols), branchWidth),
		blocks:   parallel.NewSums(len(m.Blocks), parentWidth),
	}
}

// NewScorer implements score.Measure.
func (b *branches) NewScorer() score.Scorer {
	own := *b
	own.cols = b.cols.Empty()
	own.blocks = b.blocks.Empty()
	return score.Scorer{
		Add: own.add,
		Flush: func() error {
			own.cols.MoveTo(b.cols)
			own.blocks.MoveTo(b.blocks)
			return nil
		},
	}
}

// add takes a row of either side. The values are listed in the order of their places.
func (b *branches) add(r *score.Row) error {
	var inA float64
	if b.sides.of(b.sides.Sheet.Group(r.Key)) == sideA {
		inA = 1
	}
	for _, part := range r.Parts {
		n := float64(part.Total)
		w := n / (1 + (n-1)/(1+b.model.Blocks[part.Block].Alpha0)) // holds at α0 = ∞ too
		ww := w * w
		b.blocks.Add(int(part.Block), inA, inA*w, 1, w, ww, ww*w, ww*ww)

		addCount := func(col int, x float64) {
			v := w * x / n
			vv := v * v
			b.cols.Add(col, inA*v, v, vv, v*w, vv*v, vv*w, v*ww, vv*vv, vv*v*w, vv*ww, v*ww*w)
		}
		majority := b.majority[part.Block]
		var minority float64
		for i, x := range part.Counts {
			col := int(part.Cols[i])
			if col != majority {
				addCount(col, x)
				minority += x
			}
		}
		if majority != noColumn {
			addCount(majority, minority)
		}
	}
	return nil
}

// A branch is the test of one of a tree's keys, over the strata that have it.
type branch struct {
	parent uint32
	rows   int64 // with counts under the parent, in the strata where both sides have some
	permutation
}

// collect returns the branches, indexed by key.
func (b *branches) collect() []branch {
	m := b.model
	byKey := make([]branch, m.Keys().Len())
	for col, c := range m.Cols {
		block := &m.Blocks[c.Block]
		own := &byKey[c.Key]
		own.parent = block.Node
		u := b.scores(col)
		if m.Splits(block) && u.rowsOfA > 0 && u.rowsOfA < u.rows {
			own.rows += int64(u.rows)
			own.add(u)
		}
	}
	return byKey
}

// scores returns the sums of a column's u, by the binomial theorem.
func (b *branches) scores(col int) scores {
	// Below this part of Σv², Σu² is rounding error, and all rows have the same share.
	const roundingError = 1e-12

	block := int(b.model.Cols[col].Block)
	v := b.cols.Get(col)
	w := b.blocks.Get(block)
	u := scores{rows: w[parentRows], rowsOfA: w[parentRowsOfA]}
	p := v[sumV] / w[sumW]
	squares := v[sumVV] - p*(2*v[sumVW]-p*w[sumWW])
	if math.IsNaN(p) || squares <= roundingError*v[sumVV] {
		return u
	}
	u.sumOfA = v[sumVOfA] - p*w[sumWOfA]
	u.squares = squares
	u.cubes = v[sumVVV] - p*(3*v[sumVVW]-p*(3*v[sumVWW]-p*w[sumWWW]))
	u.fourths = v[sumVVVV] - p*(4*v[sumVVVW]-p*(6*v[sumVVWW]-p*(4*v[sumVWWW]-p*w[sumWWWW])))
	if col == b.majority[block] {
		u.sumOfA = -u.sumOfA
		u.cubes = -u.cubes
	}
	return u
}
