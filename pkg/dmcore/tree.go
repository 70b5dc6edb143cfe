package dmcore

import (
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/label"
)

// A Tree is a rooted hierarchy whose leaves are features. Nodes are numbered from
// the root, 0, and each comes after its parent. A branch goes by the name of the
// node below it. A Tree never changes, and is safe for concurrent use.
//
// Package [dmkit/pkg/tree] reads one from a Newick file.
type Tree struct {
	names   *label.List
	parents []uint32
	inner   []bool
}

// NewTree makes a tree in which node i has the name names[i], and hangs from the earlier
// node parents[i]. The names must be distinct. Node 0 is the root, and parents[0] is ignored.
func NewTree(names []string, parents []uint32) (*Tree, error) {
	if len(names) < 2 || len(parents) != len(names) {
		return nil, errors.New("a tree needs a root, a leaf, and a parent for each node")
	}
	var b treeBuilder
	for node, name := range names {
		if err := b.add(name, parents[node]); err != nil {
			return nil, err
		}
	}
	return b.tree(), nil
}

// Len returns the number of nodes.
func (t *Tree) Len() int { return len(t.parents) }

// Name returns a node's name.
func (t *Tree) Name(node uint32) string { return t.names.Key(node) }

// Find returns the node of that name.
func (t *Tree) Find(name string) (node uint32, ok bool) { return t.names.Find(name) }

// Parent returns the node above; the root is its own parent.
func (t *Tree) Parent(node uint32) uint32 { return t.parents[node] }

// IsLeaf reports whether a node has no children.
func (t *Tree) IsLeaf(node uint32) bool { return !t.inner[node] }

// Depths returns each node's number of branches from the root.
func (t *Tree) Depths() []int {
	depths := make([]int, t.Len())
	for node := 1; node < len(depths); node++ {
		depths[node] = depths[t.parents[node]] + 1
	}
	return depths
}

// findIfAny is Find for a tree that may be nil.
func (t *Tree) findIfAny(name string) (node uint32, ok bool) {
	if t == nil {
		return 0, false
	}
	return t.Find(name)
}

// isFeature reports whether a column is a leaf, or lies outside the tree. t may be nil.
func (t *Tree) isFeature(name string) bool {
	node, ok := t.findIfAny(name)
	return !ok || t.IsLeaf(node)
}

// equal reports whether two trees have the same nodes in the same order. Either may be nil.
func (t *Tree) equal(other *Tree) bool {
	if t == other {
		return true
	}
	if t == nil || other == nil {
		return false
	}
	if !slices.Equal(t.parents, other.parents) {
		return false
	}
	for node := range uint32(t.Len()) {
		if t.Name(node) != other.Name(node) {
			return false
		}
	}
	return true
}

// A treeBuilder takes the nodes of a Tree in order. The zero value is empty.
type treeBuilder struct {
	names   label.Dict
	parents []uint32
	inner   []bool
}

func (b *treeBuilder) empty() bool { return len(b.parents) == 0 }

// add appends a node, and copies its name. The parent of the first is ignored.
func (b *treeBuilder) add(name string, parent uint32) error {
	if err := label.Check(name); err != nil {
		return err
	}
	if b.empty() {
		parent = 0
	} else if int(parent) >= len(b.parents) {
		return fmt.Errorf("the node %.60q comes before its parent", name)
	}
	_, added := b.names.Add(name)
	if !added {
		return fmt.Errorf("two nodes are named %.60q", name)
	}
	b.parents = append(b.parents, parent)
	b.inner = append(b.inner, false)
	b.inner[parent] = true
	return nil
}

// tree returns nil if there are no nodes.
func (b *treeBuilder) tree() *Tree {
	if b.empty() {
		return nil
	}
	return &Tree{names: b.names.List(), parents: b.parents, inner: b.inner}
}
