package hdf5

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// An Array is the data of a dataset or an attribute, of up to two dimensions. It is
// safe for concurrent use, with a Reader for each goroutine.
type Array struct {
	// Shape is empty for a scalar.
	Shape []int64

	path string
	file *file
	kind datatype
	// A scalar or a list is one column.
	rows, cols uint64

	// The data are in compact, at address, or in chunks; what is in none is fill.
	compact []byte
	address uint64
	fill    []byte

	chunkRows, chunkCols uint64 // 0 unless chunked
	chunks               []chunk
	filters              []filter
}

type chunk struct {
	row, col      uint64 // of its first element
	address, size uint64
	skipped       uint64 // a bit for each filter
}

func compareChunks(a, b chunk) int {
	return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col))
}

// Len returns the number of elements.
func (a *Array) Len() int64 { return int64(a.rows * a.cols) }

// ChunkLen returns the number of elements that are unpacked together, or 0.
func (a *Array) ChunkLen() int64 { return int64(a.chunkRows * a.cols) }

// IsText reports whether the elements are strings.
func (a *Array) IsText() bool { return a.kind.class == stringClass || a.kind.class == variableClass }

func (a *Array) bytes() uint64 { return a.rows * a.cols * a.kind.size }

// describe reads the datatype and the dataspace.
func (a *Array) describe(kind, space *cursor) error {
	a.kind.read(kind)
	version, rank, _, class := space.uint(1), space.uint(1), space.uint(1), space.uint(1)
	if space.expect(version == 1 || version == 2); version == 1 {
		space.take(4)
	}
	if rank > 2 {
		space.fail(unsupported("it has %d dimensions", rank))
	}
	extent := [2]uint64{1, 1}
	for i := range min(rank, 2) {
		extent[i] = space.uint(8)
		a.Shape = append(a.Shape, int64(extent[i]))
	}
	const null = 2
	if a.rows, a.cols = extent[0], extent[1]; version == 2 && class == null {
		a.rows = 0
	}
	space.expect(bits.Len64(a.rows)+bits.Len64(a.cols)+bits.Len64(a.kind.size) < 63)
	return cmp.Or(kind.err, space.err)
}

// Array returns the data of a dataset.
func (o *Object) Array() (*Array, error) {
	a := &Array{path: o.Path, file: o.file, address: undefined}
	err := a.describe(o.one(datatypeMessage), o.one(dataspaceMessage))
	if err == nil && o.all(externalMessage) != nil {
		err = unsupported("its data are in external files")
	}
	if err == nil {
		err = cmp.Or(a.readFill(o.all(fillMessage)), a.readFilters(o.all(filterMessage)))
	}
	if err == nil {
		err = a.readLayout(o.one(layoutMessage))
	}
	return a, wrap(o.Path, err)
}

func (a *Array) readFill(messages []*cursor) error {
	a.fill = make([]byte, a.kind.size)
	if messages == nil {
		return nil
	}
	c := messages[0]
	var defined bool
	if version := c.uint(1); version == 3 {
		defined = c.uint(1)&0x20 != 0
	} else {
		c.take(2)
		defined = c.uint(1) != 0
	}
	if !defined {
		return c.err
	}
	if size := c.uint(4); size > 0 && size != math.MaxUint32 {
		c.expect(size == a.kind.size)
		copy(a.fill, c.take(size))
	}
	return c.err
}

func (a *Array) readLayout(c *cursor) error {
	if version := c.uint(1); version != 3 {
		c.fail(unsupported("it has a data layout of version %d", version))
	}
	const compact, contiguous, chunked = 0, 1, 2
	switch class := c.uint(1); class {
	case compact:
		a.compact = c.take(c.uint(2))
		c.expect(uint64(len(a.compact)) == a.bytes())
	case contiguous:
		a.address = c.uint(8)
		c.expect(c.uint(8) == a.bytes() && (a.address == undefined || a.file.holds(a.address, a.bytes())))
	default:
		rank, tree := c.uint(1)-1, c.uint(8)
		c.expect(class == chunked && rank == uint64(len(a.Shape)) && rank > 0)
		if a.chunkRows, a.chunkCols = c.uint(4), 1; rank == 2 {
			a.chunkCols = c.uint(4)
		}
		elements := a.chunkRows * a.chunkCols
		c.expect(c.uint(4) == a.kind.size && elements > 0 && elements < 1<<32 && elements*a.kind.size < 1<<32)
		if c.err == nil && tree != undefined {
			return a.file.walk(tree, chunkTree, 8*(rank+2), a.addChunk)
		}
	}
	return c.err
}

func (a *Array) addChunk(key *cursor, address uint64) error {
	next := chunk{address: address, size: key.uint(4), skipped: key.uint(4), row: key.uint(8)}
	if len(a.Shape) == 2 {
		next.col = key.uint(8)
	}
	const bestRatio = 1100 // deflate's is 1032
	key.expect(next.row%a.chunkRows == 0 && next.col%a.chunkCols == 0 && next.row < a.rows && next.col < a.cols)
	key.expect(a.file.holds(address, next.size) && a.chunkBytes() <= next.size*bestRatio)
	key.expect(len(a.chunks) == 0 || compareChunks(a.chunks[len(a.chunks)-1], next) < 0)
	a.chunks = append(a.chunks, next)
	return key.err
}

func (a *Array) chunkBytes() uint64 { return a.chunkRows * a.chunkCols * a.kind.size }

// band returns the stored chunks that hold the given row.
func (a *Array) band(row uint64) []chunk {
	first := row - row%a.chunkRows
	lo, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first}, compareChunks)
	hi, _ := slices.BinarySearchFunc(a.chunks, chunk{row: first + 1}, compareChunks)
	return a.chunks[lo:hi]
}
