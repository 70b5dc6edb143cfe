package dmcore

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"dmkit/internal/label"
)

// A Tally gathers statistics row by row, in memory that follows the number of
// distinct (column, count) pairs. It is not safe for concurrent use.
type Tally struct {
	tree   *Tree
	lifter *Lifter
	groups map[string]*groupTally
	total  int64

	firstRow, lastRow string
}

type groupTally struct {
	totals map[int64]int64
	cols   []colTally
	// What does not fit a colTally.
	large     map[cell]int64
	crossHigh map[uint32]uint64
}

// A colTally fills half a cache line.
type colTally struct {
	cross uint64 // the low half of Σ count·total
	small [smallCounts]uint16
}

const smallCounts = 12

// A cell has no padding, which lets a map hash it in one step.
type cell struct{ col, count int64 }

// NewTally returns an empty Tally for a flat model, or for t if that is not nil.
func NewTally(t *Tree) *Tally {
	tally := &Tally{tree: t, groups: map[string]*groupTally{}}
	if t != nil {
		tally.lifter = NewLifter(t)
	}
	return tally
}

// Add counts a row. group is "" unless rows are stratified. Columns should be
// numbered densely; with a tree they are leaves, as for [Lifter.Lift].
func (t *Tally) Add(group string, cols []uint32, counts []float64) error {
	total, err := Total(counts)
	if err != nil || total == 0 {
		return err
	}
	parts := []Part{{Total: total, Cols: cols, Counts: counts}}
	if t.lifter != nil {
		if parts, err = t.lifter.Lift(cols, counts); err != nil {
			return err
		}
	}
	if err := addTotal(&t.total, total); err != nil {
		return err
	}
	g := t.groups[group]
	if g == nil {
		g = &groupTally{totals: map[int64]int64{}, large: map[cell]int64{}, crossHigh: map[uint32]uint64{}}
		t.groups[group] = g
	}
	g.totals[total]++
	for i := range parts {
		g.add(&parts[i])
	}
	return nil
}

func (g *groupTally) add(p *Part) {
	counts, total := p.Counts[:len(p.Cols)], uint64(p.Total)
	for i, col := range p.Cols {
		if int(col) >= len(g.cols) {
			g.cols = append(g.cols, make([]colTally, int(col)+1-len(g.cols))...)
		}
		c, x := &g.cols[col], int64(counts[i])
		high, low := bits.Mul64(uint64(x), total)
		var carry uint64
		if c.cross, carry = bits.Add64(c.cross, low, 0); high+carry != 0 {
			g.crossHigh[col] += high + carry
		}
		if at := uint64(x - 1); at >= smallCounts {
			g.large[cell{int64(col), x}]++
		} else if c.small[at]++; c.small[at] == 0 {
			g.large[cell{int64(col), x}] += 1 << 16
		}
	}
}

// NoteEnds records the keys of the first and the last row, by which [ReadStats]
// notices a row that was cut between two shards.
func (t *Tally) NoteEnds(first, last string) { t.firstRow, t.lastRow = first, last }

// Stats returns the statistics so far. name gives the name of a column that is
// not a node of the tree; names must be distinct, valid keys.
func (t *Tally) Stats(name func(col uint32) string) *Stats {
	s := &Stats{tree: t.tree, firstRow: t.firstRow, lastRow: t.lastRow}
	for _, group := range slices.Sorted(maps.Keys(t.groups)) {
		g := t.groups[group].stats(func(col uint32) string {
			if t.tree != nil && int(col) < t.tree.Len() {
				return t.tree.Name(col)
			}
			return name(col)
		})
		g.name = group
		s.groups = append(s.groups, g)
	}
	return s
}

func (g *groupTally) stats(name func(uint32) string) groupStats {
	var out groupStats
	for _, total := range slices.Sorted(maps.Keys(g.totals)) {
		out.totals = append(out.totals, bin{total, g.totals[total]})
	}
	type pair struct {
		cell
		times int64
	}
	large := make([]pair, 0, len(g.large))
	for c, times := range g.large {
		large = append(large, pair{c, times})
	}
	slices.SortFunc(large, func(a, b pair) int { return cmp.Or(cmp.Compare(a.col, b.col), cmp.Compare(a.count, b.count)) })

	out.cols = make([]colStats, 0, len(g.cols))
	var store binStore
	var h histogram
	for col := range uint32(len(g.cols)) {
		h = h[:0]
		for i, small := range g.cols[col].small {
			b := bin{int64(i + 1), int64(small)}
			if len(large) > 0 && large[0].cell == (cell{int64(col), b.value}) {
				b.times, large = b.times+large[0].times, large[1:]
			}
			if b.times > 0 {
				h = append(h, b)
			}
		}
		for ; len(large) > 0 && large[0].col == int64(col); large = large[1:] {
			h = append(h, bin{large[0].count, large[0].times})
		}
		if len(h) > 0 {
			out.cols = append(out.cols, colStats{name(col), uint128{g.crossHigh[col], g.cols[col].cross}, store.keep(h)})
		}
	}
	slices.SortFunc(out.cols, func(a, b colStats) int { return label.Compare(a.name, b.name) })
	return out
}
