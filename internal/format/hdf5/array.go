package hdf5

import (
	"cmp"
	"math"
	"math/bits"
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
	// What it may be resized to, or unlimited.
	maxRows, maxCols uint64

	// The data are in compact, at address, or in chunks; what is in none is fill.
	compact []byte
	address uint64
	fill    []byte // one element

	chunkRows, chunkCols uint64  // 0 unless chunked
	chunks               []chunk // by row, then column
	filters              []filter
	shuffleSize          uint64 // the element size that the shuffle filter states, or 0
}

// Len returns the number of elements.
func (a *Array) Len() int64 { return int64(a.rows * a.cols) }

// ChunkLen returns the number of elements that are unpacked together, or 0.
func (a *Array) ChunkLen() int64 { return int64(a.chunkRows * a.cols) }

// IsText reports whether the elements are strings.
func (a *Array) IsText() bool { return a.kind.class == stringClass || a.kind.class == variableClass }

func (a *Array) bytes() uint64 { return a.rows * a.cols * a.kind.size }

// isStored reports whether the file holds every element, so that their number is not merely declared.
func (a *Array) isStored() bool {
	switch {
	case a.Len() == 0 || a.compact != nil:
		return true
	case a.isChunked():
		return uint64(len(a.chunks))*a.chunkBytes() >= a.bytes()
	}
	return a.address != undefined
}

// Unwritten returns about the share of the elements that were never written, and read as the fill value.
func (a *Array) Unwritten() float64 {
	if a.isChunked() && a.Len() > 0 {
		all := divideUp(a.rows, a.chunkRows) * divideUp(a.cols, a.chunkCols)
		return 1 - float64(len(a.chunks))/float64(all)
	}
	if a.isStored() {
		return 0
	}
	return 1
}

// Array returns the data of a dataset.
func (o *Object) Array() (*Array, error) {
	a := &Array{path: o.Path, file: o.file, address: undefined}
	return a, wrap(o.Path, a.readHeader(o))
}

func (a *Array) readHeader(o *Object) error {
	if err := a.describe(o.one(datatypeMessage), o.one(dataspaceMessage)); err != nil {
		return err
	}
	if o.hasMessage(externalMessage) {
		return unsupported("its data are in external files")
	}
	if err := a.readFill(o.all(fillMessage)); err != nil {
		return err
	}
	if err := a.readFilters(o.all(filterMessage)); err != nil {
		return err
	}
	return a.readLayout(o.one(layoutMessage))
}

// describe reads the datatype and the dataspace.
func (a *Array) describe(kind, space *cursor) error {
	a.kind.read(kind)
	a.readDataspace(space)
	// The size in bytes must fit an int64.
	space.expect(bits.Len64(a.rows)+bits.Len64(a.cols)+bits.Len64(a.kind.size) < 63)
	return cmp.Or(kind.err, space.err)
}

func (a *Array) readDataspace(c *cursor) {
	const nullClass = 2 // a dataspace without elements
	version := c.uint(1)
	rank := c.uint(1)
	hasMaximum := c.uint(1)&1 != 0
	class := c.uint(1) // only reserved in version 1
	c.expect(version == 1 || version == 2)
	if version == 1 {
		c.skip(4)
	}
	if rank > 2 {
		c.fail(unsupported("it has %d dimensions", rank))
	}
	extent := [2]uint64{1, 1}
	for i := range min(rank, 2) {
		extent[i] = c.uint(8)
		a.Shape = append(a.Shape, int64(extent[i]))
	}
	a.rows, a.cols = extent[0], extent[1]
	if hasMaximum {
		for i := range min(rank, 2) {
			extent[i] = c.uint(8)
		}
	}
	a.maxRows = extent[0]
	a.maxCols = extent[1]
	if version == 2 && class == nullClass {
		a.rows = 0
	}
}

// readFill reads the value of the elements that were never written, which is zero by default.
func (a *Array) readFill(messages []*cursor) error {
	const definedBit = 0x20 // among the flags of version 3
	a.fill = make([]byte, a.kind.size)
	if len(messages) == 0 {
		return nil
	}
	c := messages[0]
	version := c.uint(1)
	var defined bool
	if version == 3 {
		defined = c.uint(1)&definedBit != 0
	} else {
		c.skip(2) // when to allocate, and when to fill
		defined = c.uint(1) != 0
	}
	if !defined {
		return c.err
	}
	size := c.uint(4)
	if size > 0 && size != math.MaxUint32 {
		c.expect(size == a.kind.size)
		copy(a.fill, c.take(size))
	}
	return c.err
}

// The classes of data layout.
const (
	compactLayout    = 0
	contiguousLayout = 1
	chunkedLayout    = 2
	virtualLayout    = 3
)

func (a *Array) readLayout(c *cursor) error {
	version := c.uint(1)
	if version < 3 || version > 5 {
		c.fail(unsupported("it has a data layout of version %d", version))
	}
	class := c.uint(1)
	switch class {
	case compactLayout:
		size := c.uint(2)
		a.compact = c.take(size)
		c.expect(size == a.bytes())
	case contiguousLayout:
		a.address = c.uint(8)
		size := c.uint(8)
		c.expect(size == a.bytes())
		c.expect(a.address == undefined || a.file.holds(a.address, size))
	case chunkedLayout:
		return a.readChunkedLayout(c, version)
	case virtualLayout:
		c.fail(unsupported("it is a virtual dataset"))
	default:
		c.fail(ErrDamaged)
	}
	return c.err
}

// IsSingle reports whether the elements are floats that a float32 holds.
func (a *Array) IsSingle() bool { return a.IsFloat() && a.kind.size <= 4 }
