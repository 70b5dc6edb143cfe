package diff

import (
	"math"
	"slices"

	"dmkit/internal/analysis/score"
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
	model   *dmcore.Model
	classes classes
	// majority has each block's column with over half of its counts, or noColumn. The sums of that
	// column are of n - x, since the powers of a share near 1 would cancel and leave no digits.
	majority []int
	sumsPair
}

const noColumn = -1

// The places of a column's sums.
const (
	sumV = iota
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

// The places of a block's sums.
const (
	parentRows = iota
	sumW
	sumWW
	sumWWW
	sumWWWW
	parentWidth
)

func newBranches(m *dmcore.Model, c classes) *branches {
	majority := slices.Repeat([]int{noColumn}, len(m.Blocks))
	for i, col := range m.Cols {
		if col.Share > 0.5 {
			majority[col.Block] = i
		}
	}
	return &branches{model: m, classes: c, majority: majority, sumsPair: sumsPair{
		cols:   newClassSums(len(m.Cols), c.count, branchWidth),
		blocks: newClassSums(len(m.Blocks), c.count, parentWidth),
	}}
}

// NewScorer implements score.Measure.
func (b *branches) NewScorer() score.Scorer { return b.newScorer(b.classes, b.add) }

// add takes a row. The values are listed in the order of their places.
func (b *branches) add(r *score.Row, cols, blocks adder) {
	class := b.classes.of(r.Key)
	for _, part := range r.Parts {
		n := float64(part.Total)
		w := n / (1 + (n-1)/(1+b.model.Blocks[part.Block].Alpha0)) // holds at α0 = ∞ too
		ww := w * w
		blocks.Add(b.blocks.key(int(part.Block), class), 1, w, ww, ww*w, ww*ww)

		addCount := func(col int, x float64) {
			v := w * x / n
			vv := v * v
			cols.Add(b.cols.key(col, class), v, vv, v*w, vv*v, vv*w, v*ww, vv*vv, vv*v*w, vv*ww, v*ww*w)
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
}

// A branch is the test of one of a tree's keys, over the strata that have it.
type branch struct {
	parent uint32
	rows   int64 // with counts under the parent, in the strata where both sides have some
	permutation
}

// collect returns the branches, indexed by key, where A is the class a.
func (b *branches) collect(a int) []branch {
	m := b.model
	byKey := make([]branch, m.Keys().Len())
	for col, c := range m.Cols {
		block := &m.Blocks[c.Block]
		own := &byKey[c.Key]
		own.parent = block.Node
		u := b.scores(col, a)
		if m.Splits(block) && u.rowsOfA > 0 && u.rowsOfA < u.rows {
			own.rows += int64(u.rows)
			own.add(u)
		}
	}
	return byKey
}

// scores returns the sums of a column's u, by the binomial theorem.
func (b *branches) scores(col, a int) scores {
	// Below this part of Σv², Σu² is rounding error, and all rows have the same share.
	const roundingError = 1e-12

	block := int(b.model.Cols[col].Block)
	vOfA, v := b.cols.ofAAndBoth(col, a)
	wOfA, w := b.blocks.ofAAndBoth(block, a)
	u := scores{rows: w[parentRows], rowsOfA: wOfA[parentRows]}
	p := v[sumV] / w[sumW]
	squares := v[sumVV] - p*(2*v[sumVW]-p*w[sumWW])
	if math.IsNaN(p) || squares <= roundingError*v[sumVV] {
		return u
	}
	u.sumOfA = vOfA[sumV] - p*wOfA[sumW]
	u.squares = squares
	u.cubes = v[sumVVV] - p*(3*v[sumVVW]-p*(3*v[sumVWW]-p*w[sumWWW]))
	u.fourths = v[sumVVVV] - p*(4*v[sumVVVW]-p*(6*v[sumVVWW]-p*(4*v[sumVWWW]-p*w[sumWWWW])))
	if col == b.majority[block] {
		u.sumOfA = -u.sumOfA
		u.cubes = -u.cubes
	}
	return u
}
