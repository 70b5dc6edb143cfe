package dmcore

import (
	"errors"
	"iter"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// Stats are all that a fit needs to know of a matrix: histograms of the row totals and
// of each column's counts. They hold only integers, so they merge exactly, in any
// order. They come from [Tally.Stats] or [ReadStats].
type Stats struct {
	tree   *Tree
	groups []groupStats // by name; without strata there is at most one, named ""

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

func (s *Stats) stratified() bool { return len(s.groups) > 0 && s.groups[0].name != "" }

// SetEnds records the keys of the first and the last row, by which [ReadStats]
// notices a row that was cut between two shards. It is optional.
func (s *Stats) SetEnds(first, last string) {
	s.firstRow = first
	s.lastRow = last
}

// Size gives the extent of a matrix. Cols counts the features that occur, and Total
// is the sum of all counts.
type Size struct{ Rows, Cols, Nonzeros, Total int64 }

// Size returns the extent of the rows behind s.
func (s *Stats) Size() Size {
	var size Size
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
// first, by value, and then the other names by their bytes. A feature's Rows are
// those that have it.
func (s *Stats) Features() iter.Seq2[string, Size] {
	return func(yield func(string, Size) bool) {
		var all groupStats
		for _, g := range s.groups {
			all = joinGroups(all, g)
		}
		for _, col := range all.cols {
			if !s.tree.isFeature(col.name) {
				continue
			}
			rows := col.counts.rows()
			size := Size{Rows: rows, Cols: 1, Nonzeros: rows, Total: col.counts.sum()}
			if !yield(col.name, size) {
				return
			}
		}
	}
}

// Merge adds the rows behind other to s, matching groups and features by name. Both
// must be on the same tree or on none, and both stratified or neither. After an error
// s is unchanged.
func (s *Stats) Merge(other *Stats) error {
	if err := s.checkMerge(other); err != nil {
		return err
	}
	s.groups = mergeSorted(s.groups, other.groups, compareGroups, joinGroups)
	if s.firstRow == "" {
		s.firstRow = other.firstRow
	}
	if other.lastRow != "" {
		s.lastRow = other.lastRow
	}
	return nil
}

func (s *Stats) checkMerge(other *Stats) error {
	if !s.tree.equal(other.tree) {
		return errors.New("these statistics are not on the same tree as the ones before; " +
			"make all shards with one tree, or none")
	}
	bothHaveRows := len(s.groups) > 0 && len(other.groups) > 0
	if bothHaveRows && s.stratified() != other.stratified() {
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
	return nil
}

func compareGroups(a, b groupStats) int { return strings.Compare(a.name, b.name) }

func joinGroups(a, b groupStats) groupStats {
	if a.cols == nil {
		return b
	}
	return groupStats{
		name:   a.name,
		totals: a.totals.merged(b.totals),
		cols:   mergeSorted(a.cols, b.cols, compareCols, joinCols),
	}
}

func compareCols(a, b colStats) int { return label.Compare(a.name, b.name) }

func joinCols(a, b colStats) colStats {
	return colStats{name: a.name, cross: a.cross.plus(b.cross), counts: a.counts.merged(b.counts)}
}
