package dmcore

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"dmkit/internal/base/label"
)

// A Tally gathers statistics row by row, in memory that follows the number of
// distinct (column, count) pairs. It is not safe for concurrent use; make one for
// each goroutine, and merge them.
type Tally struct {
	tree   *Tree
	lifter *Lifter
	groups map[string]*groupTally
	total  int64
}

// NewTally returns an empty Tally for a model on the tree t, or for a flat model if t is nil.
func NewTally(t *Tree) *Tally {
	tally := &Tally{tree: t, groups: map[string]*groupTally{}}
	if t != nil {
		tally.lifter = NewLifter(t)
	}
	return tally
}

// Add counts a row, and keeps neither slice. It ignores an empty row. After an error
// the tally is unchanged.
//
// For a model without strata, group is "" for every row. For a stratified model it
// names the row's group, such as its batch, and is never "".
//
// Memory follows the largest column number, so number the columns from 0 up. With a
// tree they are its leaves, as for [Lifter.Lift].
func (t *Tally) Add(group string, cols []uint32, counts []float64) error {
	total, err := rowTotal(cols, counts)
	if err != nil || total == 0 {
		return err
	}
	g := t.groups[group]
	if g == nil {
		if err := t.checkNewGroup(group); err != nil {
			return err
		}
	}
	parts := []Part{{Total: total, Cols: cols, Counts: counts}}
	if t.lifter != nil {
		parts, err = t.lifter.Lift(cols, counts)
		if err != nil {
			return err
		}
	}
	if err := addTotal(&t.total, total); err != nil {
		return err
	}
	if g == nil {
		g = t.group(group)
	}
	g.totals[total]++
	for _, part := range parts {
		part = g.slots.renumber(part)
		g.add(&part)
	}
	return nil
}

var errMixedGroups = errors.New(`only some of the rows have a group; give every row one, or give all of them ""`)

// checkNewGroup refuses a group whose statistics could be written, but not read back.
func (t *Tally) checkNewGroup(name string) error {
	named := name != ""
	if len(t.groups) > 0 && named != t.stratified() {
		return errMixedGroups
	}
	if !named {
		return nil
	}
	if err := label.Check(name); err != nil {
		return fmt.Errorf("the name of a group: %w", err)
	}
	return nil
}

func (t *Tally) stratified() bool { return len(t.groups) > 0 && t.groups[""] == nil }

// group returns the tally of that name, which it makes if there is none.
func (t *Tally) group(name string) *groupTally {
	g := t.groups[name]
	if g == nil {
		g = &groupTally{totals: map[int64]int64{}, crossHigh: map[uint32]uint64{}}
		if len(t.groups) >= denseGroups {
			g.slots = &slotMap{}
		}
		t.groups[name] = g
	}
	return g
}

// Merge adds the rows of other, which must number its columns as t does. Both must be
// on the same tree or on none, and both stratified or neither. To join tallies that
// number their columns differently, use [Stats.Merge].
func (t *Tally) Merge(other *Tally) error {
	if !t.tree.equal(other.tree) {
		return errors.New("the tallies are not on the same tree; make all with one tree, or none")
	}
	bothHaveRows := len(t.groups) > 0 && len(other.groups) > 0
	if bothHaveRows && t.stratified() != other.stratified() {
		return errMixedGroups
	}
	if err := addTotal(&t.total, other.total); err != nil {
		return err
	}
	for name, g := range other.groups {
		t.group(name).merge(g)
	}
	return nil
}

// Stats returns the statistics so far. name gives the name of each column that is
// not a node of the tree, and is usually the Key method of a [Labels]. The names must be
// distinct and valid, as the package's overview says.
func (t *Tally) Stats(name func(col uint32) string) *Stats {
	nodeOrColName := func(col uint32) string {
		if t.tree != nil && int(col) < t.tree.Len() {
			return t.tree.Name(col)
		}
		return name(col)
	}
	s := &Stats{tree: t.tree}
	for _, group := range slices.Sorted(maps.Keys(t.groups)) {
		g := t.groups[group]
		s.groups = append(s.groups, groupStats{
			name:   group,
			totals: g.totalsHistogram(),
			cols:   g.colStats(nodeOrColName),
		})
	}
	return s
}
