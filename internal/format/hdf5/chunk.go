package hdf5

import (
	"cmp"
	"slices"
)

// A chunk is a rectangle of an array that is stored, and filtered, as one piece.
type chunk struct {
	row, col      uint64 // of its first element
	address, size uint64
	skipped       uint64 // a bit for each filter that was not applied
}

func compareChunks(a, b chunk) int {
	return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col))
}

// chunkLimit bounds the elements of a chunk, and its bytes, as the format did before HDF5 2.
const chunkLimit = 1 << 32

func (a *Array) isChunked() bool { return a.chunkRows > 0 }

// chunkBytes returns the size of an unpacked chunk, which is the same at the array's edges.
func (a *Array) chunkBytes() uint64 { return a.chunkRows * a.chunkCols * a.kind.size }

// readChunkedLayout reads the rest of a layout message, and the index that it points to.
func (a *Array) readChunkedLayout(c *cursor, version uint64) error {
	if version == 3 {
		c.fail(a.readTreeLayout(c))
	} else {
		c.fail(a.readIndexedLayout(c))
	}
	slices.SortFunc(a.chunks, compareChunks)
	for i := 1; i < len(a.chunks); i++ {
		c.expect(compareChunks(a.chunks[i-1], a.chunks[i]) != 0)
	}
	return c.err
}

// readChunkShape reads a chunk's extents, of width bytes each. The bytes of an element count as a last dimension.
func (a *Array) readChunkShape(c *cursor, dimensions, width uint64) {
	c.expect(dimensions > 1 && dimensions == uint64(len(a.Shape))+1 && width <= 8)
	a.chunkRows = c.uint(width)
	a.chunkCols = 1
	if len(a.Shape) == 2 {
		a.chunkCols = c.uint(width)
	}
	elementSize := c.uint(width)
	c.expect(elementSize == a.kind.size && a.chunkRows > 0 && a.chunkCols > 0)
	if max(a.chunkRows, a.chunkCols, a.chunkRows*a.chunkCols, a.chunkBytes()) >= chunkLimit {
		c.fail(unsupported("it has chunks of 4 GiB or more"))
	}
}

// readTreeLayout reads a layout of version 3, whose index is a B-tree of version 1.
func (a *Array) readTreeLayout(c *cursor) error {
	dimensions := c.uint(1)
	tree := c.uint(8)
	a.readChunkShape(c, dimensions, 4)
	if c.err != nil || tree == undefined {
		return c.err
	}
	keySize := 4 + 4 + 8*dimensions // a size, a filter mask, and an offset in each dimension
	return a.file.walk(tree, chunkTree, keySize, func(key *cursor, address uint64) error {
		next := chunk{address: address}
		next.size = key.uint(4)
		next.skipped = key.uint(4)
		row := key.uint(8)
		var col uint64
		if len(a.Shape) == 2 {
			col = key.uint(8)
		}
		key.expect(row%a.chunkRows == 0 && col%a.chunkCols == 0)
		key.fail(a.addChunk(next, row/a.chunkRows, col/a.chunkCols))
		return key.err
	})
}

// addChunk records the chunk that is the i-th from the top and the j-th from the left.
func (a *Array) addChunk(next chunk, i, j uint64) error {
	inside := i < divideUp(a.rows, a.chunkRows) && j < divideUp(a.cols, a.chunkCols)
	stored := a.file.holds(next.address, next.size) && a.chunkBytes() <= next.size*a.maxRatio()
	// Every chunk takes a byte of the file, unless a damaged index has repeats.
	if !inside || !stored || uint64(len(a.chunks)) >= a.file.size {
		return ErrDamaged
	}
	next.row = i * a.chunkRows
	next.col = j * a.chunkCols
	a.chunks = append(a.chunks, next)
	return nil
}

// divideUp returns n/d, rounded up. It cannot overflow.
func divideUp(n, d uint64) uint64 { return n/d + min(n%d, 1) }

// band returns the stored chunks that hold the given row.
func (a *Array) band(row uint64) []chunk {
	first := row - row%a.chunkRows
	lo, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first}, compareChunks)
	hi, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first + 1}, compareChunks)
	return a.chunks[lo:hi]
}
