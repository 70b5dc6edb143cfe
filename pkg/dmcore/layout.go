package dmcore

import (
	"cmp"
	"slices"

	"dmkit/internal/base/label"
)

// A modelBuilder arranges statistics into the blocks and columns of a model.
type modelBuilder struct {
	model    *Model
	blocks   []block    // parallel to model.Blocks
	features label.Dict // the keys of a flat model
}

// layOut returns a model that lacks only its concentrations, and its blocks for the fit.
func layOut(s *Stats) (*Model, []block, error) {
	// The blocks hold slices of Cols, so it gets its full size now, and never moves.
	cols := 0
	for _, g := range s.groups {
		cols += len(g.cols)
	}
	m := &Model{Cols: make([]Col, 0, cols)}
	if s.tree != nil {
		tree, err := observedTree(s)
		if err != nil {
			return nil, nil, err
		}
		m.Tree = tree
	}

	mb := modelBuilder{model: m}
	for _, g := range s.groups {
		m.Groups = append(m.Groups, g.name)
		if m.Tree == nil {
			mb.addBlock(0, g.totals, g.cols)
		} else {
			g.eachNode(m.Tree, mb.addBlock)
		}
	}
	for i := range mb.blocks {
		mb.blocks[i].Block = &m.Blocks[i] // only now has Blocks stopped moving
	}
	m.keys = mb.features.List()
	if m.Tree != nil {
		m.keys = m.Tree.names
	}
	return m, mb.blocks, m.index()
}

// addBlock adds a block to the model's last group.
func (mb *modelBuilder) addBlock(node uint32, totals histogram, stats []colStats) {
	m := mb.model
	b := Block{
		Group: len(m.Groups) - 1,
		Node:  node,
		First: uint32(len(m.Cols)),
		End:   uint32(len(m.Cols) + len(stats)),
		Rows:  totals.rows(),
		Total: totals.sum(),
	}
	for _, col := range stats {
		sum := col.counts.sum()
		m.Cols = append(m.Cols, Col{
			Key:   mb.key(col.name),
			Block: uint32(len(m.Blocks)),
			Sum:   sum,
			Rows:  col.counts.rows(),
			Share: float64(sum) / float64(b.Total),
		})
	}
	m.Blocks = append(m.Blocks, b)
	mb.blocks = append(mb.blocks, block{cols: m.Cols[b.First:b.End], stats: stats, totals: totals, scale: 1})
}

// key returns the number of a node, or in a flat model numbers a feature.
func (mb *modelBuilder) key(name string) uint32 {
	if mb.model.Tree != nil {
		node, _ := mb.model.Tree.Find(name) // the observed tree has every column
		return node
	}
	key, _ := mb.features.Add(name)
	return key
}

// observedTree prunes the nodes without counts, and hangs the features that the
// tree lacks from its root.
func observedTree(s *Stats) (*Tree, error) {
	observed := make([]bool, s.tree.Len())
	observed[0] = true // the root has no branch above it, and so no column
	var missing []string
	for _, g := range s.groups {
		for _, col := range g.cols {
			if node, ok := s.tree.Find(col.name); ok {
				observed[node] = true
			} else {
				missing = append(missing, col.name)
			}
		}
	}

	var names []string
	var parents []uint32
	renumbered := make([]uint32, s.tree.Len())
	for node := range uint32(s.tree.Len()) {
		if observed[node] {
			renumbered[node] = uint32(len(names))
			names = append(names, s.tree.Name(node))
			parents = append(parents, renumbered[s.tree.Parent(node)])
		}
	}
	slices.SortFunc(missing, label.Compare)
	for _, name := range slices.Compact(missing) {
		names = append(names, name)
		parents = append(parents, 0)
	}
	return NewTree(names, parents)
}

// eachNode visits the inner nodes that have counts in g, parents first. The totals
// of a node are the counts of the branch above it. visit may keep its arguments.
func (g *groupStats) eachNode(t *Tree, visit func(node uint32, totals histogram, children []colStats)) {
	byNode := make([]*colStats, t.Len())
	nodes := make([]uint32, len(g.cols))
	for i := range g.cols {
		nodes[i], _ = t.Find(g.cols[i].name)
		byNode[nodes[i]] = &g.cols[i]
	}
	byNode[0] = &colStats{counts: g.totals}

	// In this order, the children of each node are adjacent.
	slices.SortFunc(nodes, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(t.Parent(a), t.Parent(b)), cmp.Compare(a, b))
	})
	sorted := make([]colStats, len(nodes))
	firstChild := 0
	for i, node := range nodes {
		sorted[i] = *byNode[node]
		parent := t.Parent(node)
		isLastChild := i+1 == len(nodes) || t.Parent(nodes[i+1]) != parent
		if isLastChild {
			visit(parent, byNode[parent].counts, sorted[firstChild:i+1])
			firstChild = i + 1
		}
	}
}
