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

// chunkLimit is the format's bound on the elements of a chunk, and on its bytes.
const chunkLimit = 1 << 32

func (a *Array) isChunked() bool { return a.chunkRows > 0 }

// chunkBytes returns the size of an unpacked chunk, which is the same at the array's edges.
func (a *Array) chunkBytes() uint64 { return a.chunkRows * a.chunkCols * a.kind.size }

// readChunkedLayout reads the rest of a layout message, and the index that it points to.
func (a *Array) readChunkedLayout(c *cursor) error {
	rank := c.uint(1) - 1 // the bytes of an element count as a last dimension
	tree := c.uint(8)
	c.expect(rank > 0 && rank == uint64(len(a.Shape)))
	a.chunkRows = c.uint(4)
	a.chunkCols = 1
	if rank == 2 {
		a.chunkCols = c.uint(4)
	}
	elementSize := c.uint(4)
	c.expect(elementSize == a.kind.size)
	elements := a.chunkRows * a.chunkCols
	c.expect(elements > 0 && elements < chunkLimit && a.chunkBytes() < chunkLimit)
	if c.err != nil || tree == undefined {
		return c.err
	}
	keySize := 4 + 4 + 8*(rank+1) // a size, a filter mask, and an offset in each dimension
	return a.file.walk(tree, chunkTree, keySize, a.addChunk)
}

func (a *Array) addChunk(key *cursor, address uint64) error {
	next := chunk{address: address}
	next.size = key.uint(4)
	next.skipped = key.uint(4)
	next.row = key.uint(8)
	if len(a.Shape) == 2 {
		next.col = key.uint(8)
	}
	key.expect(next.row%a.chunkRows == 0 && next.col%a.chunkCols == 0)
	key.expect(next.row < a.rows && next.col < a.cols)
	key.expect(a.file.holds(address, next.size))
	key.expect(a.chunkBytes() <= next.size*a.maxRatio())
	key.expect(len(a.chunks) == 0 || compareChunks(a.chunks[len(a.chunks)-1], next) < 0)
	a.chunks = append(a.chunks, next)
	return key.err
}

// band returns the stored chunks that hold the given row.
func (a *Array) band(row uint64) []chunk {
	first := row - row%a.chunkRows
	lo, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first}, compareChunks)
	hi, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first + 1}, compareChunks)
	return a.chunks[lo:hi]
}
