package tree

// An Outline is a tree as a file has it: a label may be empty or repeated.
//
// Nodes are numbered from 0, which is the root, and every node comes after its parent.
// Siblings are in the order of their numbers. The zero value has no nodes, and is ready
// for [Outline.Add].
type Outline struct {
	// Labels has each node's label, or "" if it has none.
	Labels []string
	// Parents has the number of each node's parent, and 0 for the root.
	Parents []uint32
}

// Add appends a node under parent, which must have been added already, and returns its
// number. The first node is the root, and is given the parent 0.
func (o *Outline) Add(parent uint32, label string) uint32 {
	o.Labels = append(o.Labels, label)
	o.Parents = append(o.Parents, parent)
	return uint32(len(o.Labels) - 1)
}

// Inner reports for each node whether it has children. The others are the tips.
func (o *Outline) Inner() []bool {
	inner := make([]bool, len(o.Parents))
	for node := 1; node < len(o.Parents); node++ {
		inner[o.Parents[node]] = true
	}
	return inner
}
