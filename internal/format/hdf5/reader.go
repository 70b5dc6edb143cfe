package hdf5

import (
	"errors"
	"math"
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"

	"dmkit/internal/base/buffer"
)

const (
	// windowBytes bounds what a Reader keeps of a table, short of one row. A taller
	// band of chunks is unpacked more than once.
	windowBytes = 64 << 20
	maxRowBytes = 1 << 30
	// numbersAtOnce is so few that their raw bytes are still in the cache when they are converted.
	numbersAtOnce = 1 << 15
)

// A Reader reads slices of an Array, whose elements are numbered row by row.
type Reader struct {
	array    *Array
	unpacker unpacker
	raw      []byte    // what elements returned last
	numbers  []float64 // on their way to indices

	// window has the array's bytes from windowStart on. It is the unpacker's buffer, or table.
	window      []byte
	windowStart uint64
	table       []byte // rows that are pieced together from several chunks

	// The objects of the global heap that was read last, by their index.
	heap        map[uint64][]byte
	heapAddress uint64
}

// NewReader returns a Reader for one goroutine.
func (a *Array) NewReader() *Reader { return &Reader{array: a} }

// Numbers reads the elements from start on into dst.
func (r *Reader) Numbers(dst []float64, start int64) error {
	a := r.array
	if a.kind.class != integerClass && a.kind.class != floatClass {
		return wrap(a.path, errors.New("it does not hold numbers; the file is damaged, or not of this format"))
	}
	for len(dst) > 0 {
		n := min(len(dst), numbersAtOnce)
		raw, err := r.elements(start, n)
		if err != nil {
			return wrap(a.path, err)
		}
		if err := a.kind.numbers(dst[:n], raw); err != nil {
			return wrap(a.path, err)
		}
		dst = dst[n:]
		start += int64(n)
	}
	return nil
}

// Indices is Numbers for positions. One that is negative or too large for dst comes out as 2^31 or more.
func (r *Reader) Indices(dst []uint32, start int64) error {
	kind := &r.array.kind
	isPlain := kind.class == integerClass && kind.size == 4 && kind.bigEndian == cpu.IsBigEndian
	if isPlain && len(dst) > 0 {
		return wrap(r.array.path, r.readElements(unsafe.Slice((*byte)(unsafe.Pointer(&dst[0])), 4*len(dst)), start))
	}
	for part := range slices.Chunk(dst, numbersAtOnce) {
		r.numbers = buffer.Resize(r.numbers, len(part))
		if err := r.Numbers(r.numbers, start); err != nil {
			return err
		}
		for i, position := range r.numbers {
			part[i] = uint32(min(uint64(int64(position)), math.MaxUint32))
		}
		start += int64(len(part))
	}
	return nil
}

// Referent returns the object that a scalar reference points to.
func (a *Array) Referent() (*Object, error) {
	raw, err := a.NewReader().elements(0, 1)
	if err != nil || a.kind.class != referenceClass {
		return nil, wrap(a.path, ErrDamaged)
	}
	reference := cursor{rest: raw}
	return a.file.object(a.path, reference.uint(8))
}

// elements returns n raw elements from start on. The caller may change them, and they
// are valid until the next call.
func (r *Reader) elements(start int64, n int) ([]byte, error) {
	if int64(n) > r.array.Len() {
		return nil, ErrDamaged
	}
	r.raw = buffer.Resize(r.raw, n*int(r.array.kind.size))
	return r.raw, r.readElements(r.raw, start)
}

// readElements fills dst with the raw elements from start on.
func (r *Reader) readElements(dst []byte, start int64) error {
	a := r.array
	if start < 0 || start > a.Len() || int64(len(dst)) > (a.Len()-start)*int64(a.kind.size) {
		return ErrDamaged
	}
	offset := uint64(start) * a.kind.size
	switch {
	case a.compact != nil:
		copy(dst, a.compact[offset:])
	case a.isChunked():
		return r.readChunked(dst, offset)
	case a.address == undefined:
		a.fillUp(dst)
	default:
		return a.file.readAt(dst, a.address+offset)
	}
	return nil
}

// fillUp repeats the fill value all over dst.
func (a *Array) fillUp(dst []byte) {
	filled := copy(dst, a.fill)
	for filled < len(dst) {
		filled += copy(dst[filled:], dst[:filled])
	}
}

// readChunked reads the array's bytes from offset on into dst.
func (r *Reader) readChunked(dst []byte, offset uint64) error {
	rowBytes := r.array.cols * r.array.kind.size
	for len(dst) > 0 {
		windowEnd := r.windowStart + uint64(len(r.window))
		if offset < r.windowStart || offset >= windowEnd {
			if err := r.slide(offset / rowBytes); err != nil {
				return err
			}
		}
		copied := copy(dst, r.window[offset-r.windowStart:])
		dst = dst[copied:]
		offset += uint64(copied)
	}
	return nil
}

// slide moves the window so that it holds the given row. After an error it is empty.
func (r *Reader) slide(row uint64) error {
	a := r.array
	rowBytes := a.cols * a.kind.size
	band := a.band(row)
	r.window = nil

	if len(band) == 1 && a.chunkCols == a.cols { // the chunk is whole rows, and needs no copy
		data, err := r.unpacker.unpack(a, band[0])
		if err != nil {
			return err
		}
		r.window = data
		r.windowStart = band[0].row * rowBytes
		return nil
	}

	if err := r.assemble(band, row); err != nil {
		return err
	}
	r.window = r.table
	r.windowStart = row * rowBytes
	return nil
}

// assemble sets r.table to the rows of a band from first on, or to as many as windowBytes allows.
func (r *Reader) assemble(band []chunk, first uint64) error {
	a := r.array
	size := a.kind.size
	rowBytes := a.cols * size
	if rowBytes > maxRowBytes {
		return unsupported("its rows are over 1 GiB each")
	}
	leftInBand := a.chunkRows - first%a.chunkRows
	rows := min(leftInBand, a.rows-first, max(windowBytes/rowBytes, 1))
	r.table = buffer.Resize(r.table, int(rows*rowBytes))
	if uint64(len(band))*a.chunkCols < a.cols { // some chunks were never written
		a.fillUp(r.table)
	}
	for _, c := range band {
		data, err := r.unpacker.unpack(a, c)
		if err != nil {
			return err
		}
		width := min(a.chunkCols, a.cols-c.col) * size
		for i := range rows {
			from := (first - c.row + i) * a.chunkCols * size
			to := i*rowBytes + c.col*size
			copy(r.table[to:][:width], data[from:])
		}
	}
	return nil
}
