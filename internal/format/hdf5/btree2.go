package hdf5

import "math/bits"

// bytesFor returns the size of the smallest field that holds n.
func bytesFor(n uint64) uint64 { return uint64(max(1, (bits.Len64(n)+7)/8)) }

// A btree2 is a B-tree of version 2 that is being walked.
type btree2 struct {
	file                       *file
	kind, nodeSize, recordSize uint64
	// A pointer to a child has its address, its number of records, and the total under it.
	countSize  uint64
	totalSizes []uint64 // by the child's depth
	unread     uint64   // bytes; nodes in a loop would use these up
	visit      func(record *cursor) error
}

// nodeOverhead covers a node's signature, version, kind and checksum.
const nodeOverhead = 6 + checksumSize

// walk2 visits the records of a version 2 B-tree of the given kind, in order.
func (f *file) walk2(address, kind uint64, visit func(record *cursor) error) error {
	const headSize, maxDepth = 34, 32
	t := btree2{file: f, kind: kind, unread: f.size, visit: visit}
	c := f.checked(address, headSize)
	c.signature("BTHD\x00")
	c.expect(c.uint(1) == kind)
	t.nodeSize = c.uint(4)
	t.recordSize = c.uint(2)
	depth := c.uint(2)
	c.skip(2) // when to split and to merge
	root := c.uint(8)
	count := c.uint(2)
	c.expect(t.recordSize > 0 && t.nodeSize >= nodeOverhead+t.recordSize && depth <= maxDepth)
	if c.err != nil || root == undefined {
		return c.err
	}
	total := (t.nodeSize - nodeOverhead) / t.recordSize
	t.countSize = bytesFor(total)
	t.totalSizes = []uint64{0}
	for d := range depth {
		pointerSize := 8 + t.countSize + t.totalSizes[d]
		most := (t.nodeSize - nodeOverhead - pointerSize) / (t.recordSize + pointerSize)
		total = (most+1)*total + most
		t.totalSizes = append(t.totalSizes, bytesFor(total))
	}
	return t.descend(root, depth, count)
}

func (t *btree2) descend(address, depth, count uint64) error {
	signature := "BTLF\x00"
	size := nodeOverhead + count*t.recordSize
	if depth > 0 {
		signature = "BTIN\x00"
		size += (count + 1) * (8 + t.countSize + t.totalSizes[depth-1])
	}
	if size > min(t.nodeSize, t.unread) {
		return ErrDamaged
	}
	t.unread -= size
	c := t.file.checked(address, size-checksumSize)
	c.signature(signature)
	c.expect(c.uint(1) == t.kind)
	records := cursor{rest: c.take(count * t.recordSize)}
	for i := uint64(0); i <= count && c.err == nil; i++ {
		if depth > 0 {
			child := c.uint(8)
			childCount := c.uint(t.countSize)
			c.skip(t.totalSizes[depth-1])
			c.fail(t.descend(child, depth-1, childCount))
		}
		if i < count && c.err == nil {
			c.fail(t.visit(&cursor{rest: records.take(t.recordSize)}))
		}
	}
	return c.err
}
