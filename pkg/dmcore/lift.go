package dmcore

import (
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/textio"
)

// A Lifter turns counts on leaves into counts on branches, in time proportional
// to the branches that have any. It is not safe for concurrent use. A [Tally] and a
// [Splitter] lift rows themselves, so a Lifter is needed only to see those counts.
type Lifter struct {
	tree  *Tree
	nodes []liftNode // between rows, only their parents are set

	// The nodes that have counts, as one path for each leaf. It runs from the leaf up
	// to just below the root or an earlier path. Path i is paths[ends[i]:ends[i+1]].
	paths []uint32
	ends  []int

	// The result, and the buffers behind its slices.
	parts  []Part
	cols   []uint32
	counts []float64
}

type liftNode struct {
	count  float64
	parent uint32
	// children is first the number of children with counts. Once the node has its Part,
	// it is where the next of them goes in cols and counts. One field serves both, which
	// keeps a node at 16 bytes.
	children uint32
}

// NewLifter returns a Lifter for t.
func NewLifter(t *Tree) *Lifter {
	l := &Lifter{tree: t, nodes: make([]liftNode, t.Len())}
	for node, parent := range t.parents {
		l.nodes[node].parent = parent
	}
	return l
}

// Lift returns a Part for each inner node with counts, parents first. Its Block
// is the node and its Cols are child nodes. The next call overwrites the result.
//
// leaves are distinct node numbers, as from [Tree.Find]. One that is numbered past the
// tree hangs from the root, and an inner node is an error. The counts may add up to
// 2^53 at most.
func (l *Lifter) Lift(leaves []uint32, counts []float64) ([]Part, error) {
	total, err := rowTotal(leaves, counts)
	if err != nil || total == 0 {
		return nil, err
	}
	if total > textio.MaxCount {
		return nil, errors.New("the root's count is past the limit of 2^53; scale the counts down")
	}
	if err := l.admit(leaves); err != nil {
		return nil, err
	}
	l.findPaths(leaves, counts)
	l.sumCounts()
	l.makeParts()
	l.clearNodes()
	return l.parts, nil
}

// admit checks that none of leaves is an inner node, and adds those past the tree.
func (l *Lifter) admit(leaves []uint32) error {
	inner := l.tree.inner
	var largest uint32
	for _, node := range leaves {
		if uint64(node) < uint64(len(inner)) && inner[node] {
			return fmt.Errorf("the column %d is the inner node %.60q; number the columns as the tree does its leaves",
				node, l.tree.Name(node))
		}
		largest = max(largest, node)
	}
	l.nodes = buffer.Extend(l.nodes, int(largest)+1) // a new node's parent is 0, the root
	return nil
}

// findPaths sets the counts of the leaves, and finds the nodes above them.
func (l *Lifter) findPaths(leaves []uint32, counts []float64) {
	nodes := l.nodes
	paths := l.paths[:0]
	l.ends = append(l.ends[:0], 0)
	for i, node := range leaves {
		nodes[node].count = counts[i]
		for {
			paths = append(paths, node)
			node = nodes[node].parent
			nodes[node].children++
			onEarlierPath := nodes[node].children > 1
			if onEarlierPath || node == 0 {
				break
			}
		}
		l.ends = append(l.ends, len(paths))
	}
	l.paths = paths
}

// sumCounts adds each node's count to its parent's. Later paths hang from earlier ones,
// so taking them from the last visits children before parents.
func (l *Lifter) sumCounts() {
	nodes := l.nodes
	paths := l.paths
	for i := len(l.ends) - 1; i > 0; i-- {
		for _, node := range paths[l.ends[i-1]:l.ends[i]] {
			nodes[nodes[node].parent].count += nodes[node].count
		}
	}
}

// makeParts groups the nodes by parent. It goes down each path in turn, so a node's
// Part is there before its children are put in it.
func (l *Lifter) makeParts() {
	nodes := l.nodes
	branches := len(l.paths)
	cols := buffer.Resize(l.cols, branches)
	counts := buffer.Resize(l.counts, branches)
	parts := slices.Grow(l.parts[:0], branches+1)

	var used uint32 // of cols and counts
	startPart := func(node uint32) {
		end := used + nodes[node].children
		// The Part is filled in place, where append would build it and then copy it.
		parts = parts[:len(parts)+1]
		p := &parts[len(parts)-1]
		p.Block = node
		p.Total = int64(nodes[node].count)
		p.Cols = cols[used:end]
		p.Counts = counts[used:end]
		nodes[node].children = used
		used = end
	}
	startPart(0)
	for i := 1; i < len(l.ends); i++ {
		for _, node := range slices.Backward(l.paths[l.ends[i-1]:l.ends[i]]) {
			parent := &nodes[nodes[node].parent]
			at := parent.children
			cols[at] = node
			counts[at] = nodes[node].count
			parent.children++
			if nodes[node].children > 0 {
				startPart(node)
			}
		}
	}
	l.parts = parts
	l.cols = cols
	l.counts = counts
}

func (l *Lifter) clearNodes() {
	nodes := l.nodes
	nodes[0] = liftNode{}
	for _, node := range l.paths {
		n := &nodes[node]
		n.count = 0
		n.children = 0
	}
}
