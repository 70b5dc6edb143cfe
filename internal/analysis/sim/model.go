package sim

import (
	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
)

// FromModel returns the distribution of any model: flat, stratified or on a tree.
func FromModel(m *dmcore.Model) *Distribution {
	urns := make([]*urn, len(m.Blocks))
	for i, b := range m.Blocks {
		urns[i] = newUrn(b.Alpha0, sharesOf(m.Cols[b.First:b.End]))
	}
	groups := make([]group, len(m.Groups))
	for i, name := range m.Groups {
		root := m.Root(i)
		groups[i] = group{name: name, rows: root.Rows, total: root.Total}
	}
	newSampler := func() sampler {
		return &modelSampler{model: m, urns: urns, scratch: newRowAccumulator(len(m.Cols))}
	}
	return &Distribution{names: m.Keys(), groups: groups, newSampler: newSampler}
}

// A modelSampler divides a row's total at the root, and each branch's count at the
// block below it, down to the features.
type modelSampler struct {
	model   *dmcore.Model
	urns    []*urn // by block, and shared between samplers
	scratch *rowAccumulator

	// The stack of the model's columns whose counts are still to be handed down.
	cols   []uint32
	counts []float64
}

func (s *modelSampler) sample(r *random.Source, group int, depth int64, out *rowAccumulator) {
	s.divide(r, s.model.Root(group), depth)
	for len(s.cols) > 0 {
		col, count := s.pop()
		below := s.model.Below(col)
		if below == nil {
			out.add(col.Key, count)
		} else {
			s.divide(r, below, count)
		}
	}
}

// divide spreads n counts over the columns of b, and pushes those that get any.
func (s *modelSampler) divide(r *random.Source, b *dmcore.Block, n int64) {
	block := s.model.Cols[b.First].Block
	s.urns[block].draw(r, n, b.First, s.scratch)
	s.cols, s.counts = s.scratch.drain(s.cols, s.counts)
}

func (s *modelSampler) pop() (*dmcore.Col, int64) {
	top := len(s.cols) - 1
	col := &s.model.Cols[s.cols[top]]
	count := int64(s.counts[top])
	s.cols = s.cols[:top]
	s.counts = s.counts[:top]
	return col, count
}
