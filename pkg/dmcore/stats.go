package dmcore

import (
	"errors"
	"iter"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// Stats are all that a fit needs to know of a matrix. They hold only integers,
// so they merge exactly, in any order.
type Stats struct {
	tree   *Tree
	groups []groupStats // by name

	firstRow, lastRow string
}

type groupStats struct {
	name   string
	totals histogram
	cols   []colStats // in label.Compare order; with a tree, one for each branch
}

type colStats struct {
	name   string
	cross  uint128 // Σ count × the total of its block in that row
	counts histogram
}

// SetEnds records the keys of the first and the last row, by which [ReadStats]
// notices a row that was cut between two shards.
func (s *Stats) SetEnds(first, last string) { s.firstRow, s.lastRow = first, last }

// Size gives the extent of a matrix. Cols counts the features that occur.
type Size struct{ Rows, Cols, Nonzeros, Total int64 }

// Size returns the extent of the rows behind s.
func (s *Stats) Size() (size Size) {
	for _, g := range s.groups {
		size.Rows += g.totals.rows()
	}
	for _, feature := range s.Features() {
		size.Cols++
		size.Nonzeros += feature.Nonzeros
		size.Total += feature.Total
	}
	return size
}

// Features yields each feature's name and extent over all groups: plain integers
// first, by value, and then the other names by their bytes.
func (s *Stats) Features() iter.Seq2[string, Size] {
	return func(yield func(string, Size) bool) {
		var all groupStats
		for _, g := range s.groups {
			all = joinGroups(all, g)
		}
		for _, col := range all.cols {
			rows := col.counts.rows()
			if s.tree.isFeature(col.name) && !yield(col.name, Size{rows, 1, rows, col.counts.sum()}) {
				return
			}
		}
	}
}

// Merge adds the rows behind other to s.
func (s *Stats) Merge(other *Stats) error {
	if !s.tree.equal(other.tree) {
		return errors.New("these statistics are not on the same tree as the ones before; make all shards with one tree, or none")
	}
	if len(s.groups) > 0 && len(other.groups) > 0 && (s.groups[0].name == "") != (other.groups[0].name == "") {
		return advice.Errorf(advice.GroupAllShards, "only some of the statistics have groups")
	}
	var total int64
	for _, stats := range []*Stats{s, other} {
		for _, g := range stats.groups {
			if err := addTotal(&total, g.totals.sum()); err != nil {
				return err
			}
		}
	}
	s.groups = mergeSorted(s.groups, other.groups, func(a, b groupStats) int { return strings.Compare(a.name, b.name) }, joinGroups)
	if s.firstRow == "" {
		s.firstRow = other.firstRow
	}
	if other.lastRow != "" {
		s.lastRow = other.lastRow
	}
	return nil
}

func joinGroups(a, b groupStats) groupStats {
	if a.cols == nil {
		return b
	}
	return groupStats{a.name, a.totals.merged(b.totals), mergeSorted(a.cols, b.cols,
		func(a, b colStats) int { return label.Compare(a.name, b.name) },
		func(a, b colStats) colStats {
			return colStats{a.name, a.cross.plus(b.cross), a.counts.merged(b.counts)}
		})}
}
