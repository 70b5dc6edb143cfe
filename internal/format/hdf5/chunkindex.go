package hdf5

import "math"

// The kinds of chunk index, in a layout of version 4 or 5.
const (
	singleIndex     = 1
	implicitIndex   = 2
	fixedIndex      = 3
	extensibleIndex = 4
	treeIndex       = 5
)

const unlimited = math.MaxUint64 // the maximum of a dimension that has none

// A chunkIndex adds the chunks of an index to an array.
type chunkIndex struct {
	*Array
	address   uint64 // of the index's header
	entrySize uint64
}

// readIndexedLayout reads a layout of version 4 or 5. They differ only in the width of a
// filtered chunk's size, which follows from the size of the index's entries.
func (a *Array) readIndexedLayout(c *cursor) error {
	const (
		rawEdgesBit       = 0x01 // the chunks that jut out of the array are not filtered
		filteredSingleBit = 0x02
	)
	flags := c.uint(1)
	c.expect(flags&^(rawEdgesBit|filteredSingleBit) == 0)
	dimensions := c.uint(1)
	a.readChunkShape(c, dimensions, c.uint(1))
	c.expect(a.rows <= a.maxRows && a.cols <= a.maxCols)

	single := chunk{size: a.chunkBytes()}
	x := &chunkIndex{Array: a}
	var read func() error
	// The parameters that are skipped stand in the index's header too.
	switch c.uint(1) {
	case singleIndex:
		if flags&filteredSingleBit != 0 {
			single.size = c.uint(8)
			single.skipped = c.uint(4)
		}
		read = func() error { return x.readSingle(single) }
	case implicitIndex:
		read = x.readImplicit
	case fixedIndex:
		c.skip(1)
		read = x.readFixedArray
	case extensibleIndex:
		c.skip(5)
		read = x.readExtensibleArray
	case treeIndex:
		c.skip(6)
		read = x.readTree
	default:
		c.fail(ErrDamaged)
	}
	x.address = c.uint(8)
	if c.err != nil || x.address == undefined || a.Len() == 0 {
		return c.err
	}
	c.fail(read())
	if flags&rawEdgesBit != 0 {
		a.unfilterEdges()
	}
	return c.err
}

func (a *Array) unfilterEdges() {
	for i, c := range a.chunks {
		if c.row+a.chunkRows > a.rows || c.col+a.chunkCols > a.cols {
			a.chunks[i].skipped = math.MaxUint64
		}
	}
}

func (x *chunkIndex) readSingle(single chunk) error {
	if x.rows > x.chunkRows || x.cols > x.chunkCols {
		return ErrDamaged
	}
	single.address = x.address
	return x.addChunk(single, 0, 0)
}

// readImplicit adds chunks that lie one after the other, with room for the array's greatest shape.
func (x *chunkIndex) readImplicit() error {
	size := x.chunkBytes()
	across := divideUp(x.maxCols, x.chunkCols)
	if len(x.filters) > 0 || divideUp(x.maxRows, x.chunkRows) > x.file.size/size/across {
		return ErrDamaged
	}
	for i := range divideUp(x.rows, x.chunkRows) {
		for j := range divideUp(x.cols, x.chunkCols) {
			next := chunk{address: x.address + (i*across+j)*size, size: size}
			if err := x.addChunk(next, i, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// readTree adds the records of a B-tree of version 2: an entry, and then the chunk's place.
func (x *chunkIndex) readTree() error {
	const (
		plainRecords    = 10
		filteredRecords = 11
		placeSize       = 2 * 8 // this index is for two unlimited dimensions
	)
	var kind uint64 = plainRecords
	if len(x.filters) > 0 {
		kind = filteredRecords
	}
	return x.file.walk2(x.address, kind, func(record *cursor) error {
		x.setEntrySize(record, uint64(len(record.rest))-placeSize)
		next := x.readEntry(record)
		i := record.uint(8)
		j := record.uint(8)
		record.fail(x.addChunk(next, i, j))
		return record.err
	})
}

// An entry is an address and, if the array has filters, a size of up to eight bytes and a mask.
const (
	plainEntrySize   = 8
	unsizedEntrySize = 8 + 4
)

// setEntrySize fails c unless size suits the array.
func (x *chunkIndex) setEntrySize(c *cursor, size uint64) {
	x.entrySize = size
	if len(x.filters) == 0 {
		c.expect(size == plainEntrySize)
	} else {
		c.expect(size > unsizedEntrySize && size <= unsizedEntrySize+8)
	}
}

func (x *chunkIndex) readEntry(c *cursor) chunk {
	next := chunk{address: c.uint(8), size: x.chunkBytes()}
	if len(x.filters) > 0 {
		next.size = c.uint(x.entrySize - unsizedEntrySize)
		next.skipped = c.uint(4)
	}
	return next
}

// addEntries adds n entries of a fixed or an extensible array, from number first on, or fails c.
// Chunks are numbered over the array's greatest shape, and an unlimited dimension changes slowest.
func (x *chunkIndex) addEntries(c *cursor, first, n uint64) {
	down := divideUp(x.maxRows, x.chunkRows)
	across := divideUp(x.maxCols, x.chunkCols)
	for k := first; k < first+n && c.err == nil; k++ {
		next := x.readEntry(c)
		switch {
		case next.address == undefined: // never written
		case x.maxCols == unlimited:
			c.fail(x.addChunk(next, k%down, k/down))
		default:
			c.fail(x.addChunk(next, k/across, k%across))
		}
	}
}
