package dmcore

import "dmkit/internal/base/buffer"

// denseGroups is how many groups of a Tally have room for every column. Where there are
// more, each tends to have few rows, and so few of the columns.
const denseGroups = 16

// A slotMap numbers the columns that a group has, from 0 in the order of their coming.
// A nil one leaves each column its own number.
type slotMap struct {
	slots []uint32 // by column: its slot plus one, or 0
	cols  []uint32 // by slot
}

// slot returns a column's slot, which it assigns if there is none.
func (m *slotMap) slot(col uint32) uint32 {
	if m == nil {
		return col
	}
	m.slots = buffer.Extend(m.slots, int(col)+1)
	if m.slots[col] == 0 {
		m.cols = append(m.cols, col)
		m.slots[col] = uint32(len(m.cols))
	}
	return m.slots[col] - 1
}

func (m *slotMap) col(slot uint32) uint32 {
	if m == nil {
		return slot
	}
	return m.cols[slot]
}

// renumber returns p with slots for its columns.
func (m *slotMap) renumber(p Part) Part {
	if m == nil {
		return p
	}
	slots := make([]uint32, len(p.Cols))
	for i, col := range p.Cols {
		slots[i] = m.slot(col)
	}
	p.Cols = slots
	return p
}
