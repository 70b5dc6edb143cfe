package dmcore

import (
	"maps"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
)

// A Tally gathers statistics row by row, in memory that follows the number of
// distinct (column, count) pairs. It is not safe for concurrent use.
type Tally struct {
	tree   *Tree
	lifter *Lifter
	groups map[string]*groupTally
	total  int64
}

type groupTally struct {
	totals map[int64]int64
	cols   []colTally
	// What does not fit a colTally.
	large     pairs
	crossHigh map[uint32]uint64
}

// A colTally fills half a cache line.
type colTally struct {
	cross uint64 // the low half of Σ count·total
	small [smallCounts]uint16
}

const smallCounts = 12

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
	g := t.group(group)
	g.totals[total]++
	for i := range parts {
		g.add(&parts[i])
	}
	return nil
}

func (t *Tally) group(name string) *groupTally {
	g := t.groups[name]
	if g == nil {
		g = &groupTally{totals: map[int64]int64{}, crossHigh: map[uint32]uint64{}}
		t.groups[name] = g
	}
	return g
}

// Merge adds the rows of other, which numbers its columns as t does.
func (t *Tally) Merge(other *Tally) error {
	if err := addTotal(&t.total, other.total); err != nil {
		return err
	}
	for name, from := range other.groups {
		g := t.group(name)
		addAll(g.totals, from.totals)
		g.large.list = append(g.large.list, from.large.list...)
		addAll(g.crossHigh, from.crossHigh)
		g.cols = buffer.Extend(g.cols, len(from.cols))
		for col, c := range from.cols {
			g.addCross(uint32(col), uint128{0, c.cross})
			for at, times := range c.small {
				if g.cols[col].small[at] += times; g.cols[col].small[at] < times {
					g.large.add(uint32(col), bin{int64(at + 1), 1 << 16})
				}
			}
		}
	}
	return nil
}

func addAll[K comparable, V int64 | uint64](to, from map[K]V) {
	for key, v := range from {
		to[key] += v
	}
}

func (g *groupTally) addCross(col uint32, v uint128) {
	sum := v.plus(uint128{0, g.cols[col].cross})
	if g.cols[col].cross = sum.low; sum.high != 0 {
		g.crossHigh[col] += sum.high
	}
}

func (g *groupTally) add(p *Part) {
	for i := 0; ; i++ {
		if p.Total < 1<<58 {
			i += addSmall(g.cols, p.Cols[i:], p.Counts[i:], uint64(p.Total))
		}
		if i == len(p.Cols) {
			return
		}
		col, x := p.Cols[i], int64(p.Counts[i])
		g.cols = buffer.Extend(g.cols, int(col)+1)
		g.addCross(col, product(x, p.Total))
		if x > smallCounts {
			g.large.add(col, bin{x, 1})
		} else if g.cols[col].small[x-1]++; g.cols[col].small[x-1] == 0 {
			g.large.add(col, bin{x, 1 << 16})
		}
	}
}

// addSmall adds entries until one needs more than its colTally, and returns how
// many it added. It makes no call, so its state stays in registers.
func addSmall(tallies []colTally, cols []uint32, counts []float64, total uint64) int {
	counts = counts[:len(cols)]
	for i, col := range cols {
		x := uint64(int64(counts[i]))
		if x-1 >= smallCounts || uint64(col) >= uint64(len(tallies)) {
			return i
		}
		c := &tallies[col]
		cross, times := c.cross+x*total, c.small[x-1]+1
		if cross < c.cross || times == 0 {
			return i
		}
		c.cross, c.small[x-1] = cross, times
	}
	return len(cols)
}

// Stats returns the statistics so far. name gives the name of a column that is
// not a node of the tree; names must be distinct, valid keys.
func (t *Tally) Stats(name func(col uint32) string) *Stats {
	s := &Stats{tree: t.tree}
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
	g.large.compact()
	large := g.large.list

	out.cols = make([]colStats, 0, len(g.cols))
	var store binStore
	var h histogram
	for col := range uint32(len(g.cols)) {
		h = h[:0]
		for i, small := range g.cols[col].small {
			b := bin{int64(i + 1), int64(small)}
			if len(large) > 0 && large[0].col == col && large[0].value == b.value {
				b.times, large = b.times+large[0].times, large[1:]
			}
			if b.times > 0 {
				h = append(h, b)
			}
		}
		for ; len(large) > 0 && large[0].col == col; large = large[1:] {
			h = append(h, large[0].bin)
		}
		if len(h) > 0 {
			out.cols = append(out.cols, colStats{name(col), uint128{g.crossHigh[col], g.cols[col].cross}, store.keep(h)})
		}
	}
	slices.SortFunc(out.cols, func(a, b colStats) int { return label.Compare(a.name, b.name) })
	return out
}
