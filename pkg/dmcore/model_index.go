package dmcore

import (
	"errors"
	"fmt"
	"math"
)

// shareSumTolerance is how far from 1 the shares of a block may add up.
const shareSumTolerance = 1e-6

// index builds the look-up tables, and checks that the blocks fit together.
func (m *Model) index() error {
	for i := range m.Blocks {
		if err := m.indexBlock(uint32(i)); err != nil {
			return err
		}
	}
	if m.Tree == nil {
		return nil
	}
	for _, c := range m.Cols {
		group := m.Blocks[c.Block].Group
		if !m.Tree.IsLeaf(c.Key) && m.blockOf[group][c.Key] == 0 {
			return fmt.Errorf("the node %.60q has no block", m.Key(c.Key))
		}
	}
	return nil
}

func (m *Model) indexBlock(i uint32) error {
	b := &m.Blocks[i]
	if b.Group == len(m.colOf) {
		m.addGroupTables()
	}
	colOf := m.colOf[b.Group]
	blockOf := m.blockOf[b.Group]

	repeated := blockOf[b.Node] != 0
	beforeParent := b.Node != 0 && colOf[b.Node] == 0
	if repeated || beforeParent {
		return errors.New("a block is repeated or out of order")
	}
	blockOf[b.Node] = i + 1
	return m.indexCols(b, colOf)
}

func (m *Model) addGroupTables() {
	nodes := 1
	if m.Tree != nil {
		nodes = m.Tree.Len()
	}
	m.colOf = append(m.colOf, make([]uint32, m.keys.Len()))
	m.blockOf = append(m.blockOf, make([]uint32, nodes))
}

func (m *Model) indexCols(b *Block, colOf []uint32) error {
	var total int64
	var shares float64
	for col := b.First; col < b.End; col++ {
		c := &m.Cols[col]
		repeated := colOf[c.Key] != 0
		notAChild := m.Tree != nil && (c.Key == 0 || m.Tree.Parent(c.Key) != b.Node)
		if repeated || notAChild {
			return fmt.Errorf("the column %.60q is repeated or out of place", m.Key(c.Key))
		}
		colOf[c.Key] = col + 1
		shares += c.Share
		if err := addTotal(&total, c.Sum); err != nil {
			return err
		}
	}
	sharesAddUp := math.Abs(shares-1) < shareSumTolerance
	if total != b.Total || !sharesAddUp {
		return errors.New("the columns of a block do not add up to its total")
	}
	return nil
}
