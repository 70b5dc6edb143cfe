package hdf5

// The kinds of B-tree.
const (
	groupTree = 0
	chunkTree = 1
)

// nodeHeadSize covers a node's signature, kind, level, number of entries and two siblings.
const nodeHeadSize = 24

// walk visits the leaves of a B-tree in order, each with the key before it.
func (f *file) walk(root, kind, keySize uint64, visit func(key *cursor, child uint64) error) error {
	seen := map[uint64]bool{} // a damaged tree may have a loop
	var descend func(address, parentLevel uint64) error
	descend = func(address, parentLevel uint64) error {
		head := f.at(address, nodeHeadSize)
		head.signature("TREE")
		head.expect(head.uint(1) == kind)
		level := head.uint(1)
		entries := head.uint(2)
		head.expect(!seen[address])
		head.expect(address == root || level+1 == parentLevel)
		if head.err != nil {
			return head.err
		}
		seen[address] = true

		c := f.at(address+nodeHeadSize, entries*(keySize+8))
		for len(c.rest) > 0 {
			key := c.take(keySize)
			child := c.uint(8)
			if level > 0 {
				c.fail(descend(child, level))
			} else {
				c.fail(visit(&cursor{rest: key}, child))
			}
		}
		return c.err
	}
	return descend(root, 0)
}
