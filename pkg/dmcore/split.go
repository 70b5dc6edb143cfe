package dmcore

import (
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/buffer"
)

// A Splitter matches rows to a model by the names of their columns, and cuts them into
// the parts that the model's blocks see. It is not safe for concurrent use; make one for
// each goroutine.
type Splitter struct {
	model  *Model
	lifter *Lifter
	// By the caller's column: what inGroup gives for it. With several groups it is the
	// feature's key instead, so that one table serves them all.
	targets []uint32

	// The buffers behind the result.
	mapped []uint32
	whole  [1]Part
}

// unseen is the target of a feature that the model does not know. It is above any other.
const unseen = math.MaxUint32

// A Split is a row as a model sees it.
type Split struct {
	// Parts number their Block and Cols as the model does. A flat model gives one part.
	// A tree model gives one for each inner node that has counts in the row, unless the
	// model knows only one child of it. There are none if Seen is 0.
	Parts []Part
	// Seen is the number of entries on features that the model knows, and Total their sum.
	Seen  int
	Total int64
	// The other entries are on features without a count in the rows that the model, or
	// this group of it, was fitted on. They have no finite residual, and are left out.
	UnseenEntries int
	UnseenTotal   int64
	FirstUnseen   uint32 // the caller's column of the first, if there are any
}

// Names gives the caller's columns their names, for the columns from 0 up to Len.
// A *[Labels] is one.
type Names interface {
	Len() int
	Key(col uint32) string
}

// NewSplitter returns a Splitter for m.
func NewSplitter(m *Model) *Splitter {
	s := &Splitter{model: m}
	if m.Tree != nil {
		s.lifter = NewLifter(m.Tree)
	}
	return s
}

// Split cuts a row into parts. The next call overwrites them.
//
// group is 0 for a model without strata. For a stratified model it is the index of the
// row's group in the model's Groups.
//
// names gives the names of cols, which need not be numbered as they were in the fit.
// Each is looked up only once, so names may grow between calls, but not change. Rows
// that are numbered in another way need another Splitter.
//
// Split moves the entries that the model has seen to the front of cols and counts. For a
// flat model they are then parallel to the one Part, whose Counts is counts itself.
//
// It is an error if the model has no such group, if a column has no name, if the row is
// invalid, or if the model carries a fault from [Model.WithAlpha0].
func (s *Splitter) Split(group int, names Names, cols []uint32, counts []float64) (Split, error) {
	if s.model.fault != nil {
		return Split{}, s.model.fault
	}
	if err := s.checkGroup(group); err != nil {
		return Split{}, err
	}
	total, err := rowTotal(cols, counts)
	if err != nil {
		return Split{}, err
	}
	targets := s.updateTargets(names)
	s.mapped = buffer.Resize(s.mapped, len(cols))
	mapped := s.mapped
	allSeen, allNamed := translate(mapped, cols, targets)
	if !allNamed {
		return Split{}, fmt.Errorf("the row has the column %d, but there are only %d names",
			slices.Max(cols), len(targets))
	}
	if len(s.model.Groups) > 1 {
		for i, key := range mapped {
			mapped[i] = s.inGroup(group, key)
		}
		allSeen = !slices.Contains(mapped, unseen)
	}

	split := Split{Seen: len(cols), Total: total}
	if !allSeen {
		split.dropUnseen(mapped, cols, counts)
		mapped = mapped[:split.Seen]
		counts = counts[:split.Seen]
	}
	if split.Seen == 0 {
		return split, nil
	}
	if s.model.Tree != nil {
		split.Parts, err = s.treeParts(group, mapped, counts)
		return split, err
	}
	root := s.model.blockOf[group][0] - 1
	s.whole[0] = Part{Block: root, Total: split.Total, Cols: mapped, Counts: counts}
	split.Parts = s.whole[:]
	return split, nil
}

func (s *Splitter) checkGroup(group int) error {
	groups := len(s.model.Groups)
	if group < 0 || group >= groups {
		return fmt.Errorf("there is no group %d among the model's %d; "+
			"give an index into its Groups, which is 0 for a model without strata", group, groups)
	}
	return nil
}

// updateTargets looks up the names that are new, and returns all the targets.
func (s *Splitter) updateTargets(names Names) []uint32 {
	named := names.Len()
	for col := len(s.targets); col < named; col++ {
		s.targets = append(s.targets, s.target(names.Key(uint32(col))))
	}
	return s.targets
}

func (s *Splitter) target(name string) uint32 {
	m := s.model
	key, ok := m.keys.Find(name)
	switch {
	case !ok:
		return unseen
	case m.Tree != nil && !m.Tree.IsLeaf(key):
		return unseen // an inner node is no feature
	case len(m.Groups) > 1:
		return key
	default:
		return s.inGroup(0, key)
	}
}

// inGroup returns a feature's column in a group, with a tree its leaf, or unseen.
func (s *Splitter) inGroup(group int, key uint32) uint32 {
	m := s.model
	switch {
	case key == unseen || m.colOf[group][key] == 0:
		return unseen
	case m.Tree == nil:
		return m.colOf[group][key] - 1
	default:
		return key
	}
}

// translate sets mapped to the targets of cols. It stops at a column that has no name.
// Out of line, its loop has the registers to itself.
//
//go:noinline
func translate(mapped, cols, targets []uint32) (allSeen, allNamed bool) {
	mapped = mapped[:len(cols)] // spares a bounds check in the loop
	var largest uint32
	for i, col := range cols {
		if uint64(col) >= uint64(len(targets)) { // this takes the place of the bounds check
			return false, false
		}
		target := targets[col]
		mapped[i] = target
		largest = max(largest, target)
	}
	return largest != unseen, true
}

// dropUnseen moves the seen entries to the front of the three slices, and counts the others.
func (s *Split) dropUnseen(mapped, cols []uint32, counts []float64) {
	s.Seen = 0
	for i, target := range mapped {
		if target != unseen {
			mapped[s.Seen] = target
			cols[s.Seen] = cols[i]
			counts[s.Seen] = counts[i]
			s.Seen++
			continue
		}
		if s.UnseenEntries == 0 {
			s.FirstUnseen = cols[i]
		}
		s.UnseenEntries++
		s.UnseenTotal += int64(counts[i])
	}
	s.Total -= s.UnseenTotal
}

// treeParts lifts a row, and renumbers its parts from nodes to the model's blocks and columns.
func (s *Splitter) treeParts(group int, leaves []uint32, counts []float64) ([]Part, error) {
	parts, err := s.lifter.Lift(leaves, counts)
	if err != nil {
		return nil, err
	}
	m := s.model
	colOf := m.colOf[group]
	blockOf := m.blockOf[group]
	kept := 0
	for i := range parts {
		p := &parts[i]
		p.Block = blockOf[p.Block] - 1
		// The first test spares reading the block for a part that has several columns.
		if len(p.Cols) == 1 && !m.Splits(&m.Blocks[p.Block]) {
			continue
		}
		for j, node := range p.Cols {
			p.Cols[j] = colOf[node] - 1
		}
		if kept < i {
			parts[kept] = *p
		}
		kept++
	}
	return parts[:kept], nil
}
