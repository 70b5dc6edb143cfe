package dmcore

import (
	"errors"
	"math"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/textio"
)

// A Part is what one block sees of a row.
type Part struct {
	Block  uint32
	Total  int64
	Cols   []uint32
	Counts []float64
}

var errTotal = errors.New("the counts add up past the limit of 2^63; scale them down")

// Total checks and adds a row's counts.
func Total(counts []float64) (int64, error) {
	// The quick way: in range, a fraction anywhere would set the two sums apart.
	var total, below int64
	var sum float64
	for _, v := range counts {
		x := int64(v)
		total, below, sum = total+x, below|(x-1), sum+v
	}
	if below >= 0 && sum < 1<<32 && sum == float64(total) {
		return total, nil
	}

	total = 0
	for _, v := range counts {
		x := int64(v)
		if float64(x) != v || uint64(x-1) >= textio.MaxCount {
			return 0, errors.New("a count is not a whole number from 1 to 2^53")
		}
		if err := addTotal(&total, x); err != nil {
			return 0, err
		}
	}
	return total, nil
}

// addTotal adds x ≥ 0 to *sum, within the limit.
func addTotal(sum *int64, x int64) error {
	if x > math.MaxInt64-*sum {
		return errTotal
	}
	*sum += x
	return nil
}

// A Lifter turns counts on leaves into counts on branches, in time proportional
// to the branches that have any. It is not safe for concurrent use.
type Lifter struct {
	nodes []liftNode
	paths []uint32 // each from a leaf up to just below an earlier path
	ends  []int

	parts  []Part
	cols   []uint32
	counts []float64
}

type liftNode struct {
	count  float64
	parent uint32
	// First the number of children with counts, then the next free place among them.
	children uint32
}

// NewLifter returns a Lifter for t.
func NewLifter(t *Tree) *Lifter {
	l := &Lifter{nodes: make([]liftNode, t.Len())}
	for node, parent := range t.parents {
		l.nodes[node].parent = parent
	}
	return l
}

// Lift returns a Part for each inner node with counts, parents first. Its Block
// is the node and its Cols are child nodes. A leaf numbered past the tree hangs
// from the root. The next call overwrites the result.
func (l *Lifter) Lift(leaves []uint32, counts []float64) ([]Part, error) {
	total, err := Total(counts)
	if err != nil || total == 0 {
		return nil, err
	}
	if total > textio.MaxCount {
		return nil, errors.New("the root's count is past the limit of 2^53; scale the counts down")
	}
	l.nodes = buffer.Extend(l.nodes, int(slices.Max(leaves))+1)
	l.climb(leaves, counts)
	l.gather()
	return l.parts, nil
}

// climb finds the active branches and their counts.
func (l *Lifter) climb(leaves []uint32, counts []float64) {
	nodes, paths := l.nodes, l.paths[:0]
	l.ends = append(l.ends[:0], 0)
	for i, node := range leaves {
		for nodes[node].count = counts[i]; ; {
			paths = append(paths, node)
			node = nodes[node].parent
			if nodes[node].children++; nodes[node].children > 1 || node == 0 {
				break
			}
		}
		l.ends = append(l.ends, len(paths))
	}
	l.paths = paths
	// Later paths hang from earlier ones, so this meets children before parents.
	for i := len(l.ends) - 1; i > 0; i-- {
		for _, node := range paths[l.ends[i-1]:l.ends[i]] {
			nodes[nodes[node].parent].count += nodes[node].count
		}
	}
}

// gather groups the active branches by parent, and clears the nodes.
func (l *Lifter) gather() {
	nodes, n := l.nodes, len(l.paths)
	cols, counts := buffer.Resize(l.cols, n), buffer.Resize(l.counts, n)
	parts, free := slices.Grow(l.parts[:0], n+1), uint32(0)
	open := func(node uint32) {
		end := free + nodes[node].children
		parts = parts[:len(parts)+1]
		p := &parts[len(parts)-1]
		p.Block, p.Total, p.Cols, p.Counts = node, int64(nodes[node].count), cols[free:end], counts[free:end]
		nodes[node].children, free = free, end
	}
	open(0)
	for i := 1; i < len(l.ends); i++ {
		for _, node := range slices.Backward(l.paths[l.ends[i-1]:l.ends[i]]) {
			parent := &nodes[nodes[node].parent]
			cols[parent.children], counts[parent.children] = node, nodes[node].count
			parent.children++
			if nodes[node].children > 0 {
				open(node)
			}
		}
	}
	nodes[0] = liftNode{}
	for _, node := range l.paths {
		nodes[node].count, nodes[node].children = 0, 0
	}
	l.parts, l.cols, l.counts = parts, cols, counts
}
