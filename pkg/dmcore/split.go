package dmcore

import (
	"math"

	"dmkit/internal/base/buffer"
)

// A Splitter cuts rows into the parts that a model's blocks see. It is not safe
// for concurrent use; make one for each goroutine.
type Splitter struct {
	model  *Model
	lifter *Lifter
	// By group and the caller's column: the model's column, or with a tree its leaf.
	bound [][]uint32
	cols  []uint32
	whole [1]Part
}

const unseen = math.MaxUint32

// A Split is a row as a model sees it.
type Split struct {
	// Parts number their Block and Cols as the model does. A node that the model
	// knows with only one child has no part.
	Parts []Part
	// Seen is the number of entries on features that the model knows, and Total their sum.
	Seen  int
	Total int64
	// The other entries have no finite residual, and are left out.
	UnseenEntries int
	UnseenTotal   int64
	FirstUnseen   uint32
}

// Names gives the caller's columns their names.
type Names interface {
	Len() int
	Key(col uint32) string
}

// NewSplitter returns a Splitter for m.
func NewSplitter(m *Model) *Splitter {
	s := &Splitter{model: m, bound: make([][]uint32, len(m.Groups))}
	if m.Tree != nil {
		s.lifter = NewLifter(m.Tree)
	}
	return s
}

// bind looks up the columns that are new since the last call.
func (s *Splitter) bind(group int, names Names) []uint32 {
	m, bound := s.model, s.bound[group]
	for col, n := len(bound), names.Len(); col < n; col++ {
		target := uint32(unseen)
		if key, ok := m.keys.Find(names.Key(uint32(col))); ok && m.colOf[group][key] != 0 {
			if m.Tree == nil {
				target = m.colOf[group][key] - 1
			} else if m.Tree.IsLeaf(key) {
				target = key
			}
		}
		bound = append(bound, target)
	}
	s.bound[group] = bound
	return bound
}

// Split cuts a row of the given group, an index into the model's Groups. names may
// grow between calls, but not change. Split moves the entries that the model has
// seen to the front of cols and counts, where for a flat model they are parallel
// to the one Part. The next call overwrites the result.
func (s *Splitter) Split(group int, names Names, cols []uint32, counts []float64) (Split, error) {
	total, err := Total(counts)
	if err != nil {
		return Split{}, err
	}
	split := Split{Seen: len(cols), Total: total}
	bound := s.bind(group, names)
	s.cols = buffer.Resize(s.cols, len(cols))
	mapped := s.cols
	if !translate(mapped, cols, bound) {
		split.dropUnseen(mapped, cols, counts)
		mapped, counts = mapped[:split.Seen], counts[:split.Seen]
	}
	m := s.model
	if split.Seen == 0 {
		return split, nil
	}
	if m.Tree == nil {
		s.whole[0] = Part{m.blockOf[group][0] - 1, split.Total, mapped, counts}
		split.Parts = s.whole[:]
		return split, nil
	}

	parts, err := s.lifter.Lift(mapped, counts)
	colOf, blockOf, kept := m.colOf[group], m.blockOf[group], 0
	for i := range parts {
		p := &parts[i]
		p.Block = blockOf[p.Block] - 1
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
	split.Parts = parts[:kept]
	return split, err
}

// translate looks up each column, and reports whether all were seen.
//
//go:noinline
func translate(mapped, cols, bound []uint32) bool {
	mapped = mapped[:len(cols)]
	var largest uint32
	for i, col := range cols {
		target := bound[col]
		mapped[i], largest = target, max(largest, target)
	}
	return largest != unseen
}

func (s *Split) dropUnseen(mapped, cols []uint32, counts []float64) {
	s.Seen = 0
	for i, target := range mapped {
		if target != unseen {
			mapped[s.Seen], cols[s.Seen], counts[s.Seen] = target, cols[i], counts[i]
			s.Seen++
			continue
		}
		if s.UnseenEntries++; s.UnseenEntries == 1 {
			s.FirstUnseen = cols[i]
		}
		s.UnseenTotal += int64(counts[i])
	}
	s.Total -= s.UnseenTotal
}
