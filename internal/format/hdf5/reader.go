package hdf5

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"dmkit/internal/base/buffer"
)

// windowBytes bounds what a Reader keeps of a table, short of one row. A taller
// band of chunks is unpacked more than once.
const windowBytes = 64 << 20

// A Reader reads slices of an Array, whose elements are numbered row by row.
type Reader struct {
	array *Array
	unpacker
	raw []byte

	// The unpacked bytes from windowStart on.
	window, table []byte
	windowStart   uint64

	heapAddress uint64
	heap        map[uint64][]byte
}

// NewReader returns a Reader for one goroutine.
func (a *Array) NewReader() *Reader { return &Reader{array: a} }

// elements returns n raw elements from start on.
func (r *Reader) elements(start int64, n int) ([]byte, error) {
	a := r.array
	if start < 0 || start > a.Len() || int64(n) > a.Len()-start {
		return nil, ErrDamaged
	}
	at := uint64(start) * a.kind.size
	r.raw = buffer.Resize(r.raw, n*int(a.kind.size))
	switch {
	case a.compact != nil:
		copy(r.raw, a.compact[at:])
	case a.chunkRows > 0:
		for rest := r.raw; len(rest) > 0; {
			if at < r.windowStart || at >= r.windowStart+uint64(len(r.window)) {
				if err := r.slide(at / (a.cols * a.kind.size)); err != nil {
					return nil, err
				}
			}
			copied := copy(rest, r.window[at-r.windowStart:])
			rest, at = rest[copied:], at+uint64(copied)
		}
	case a.address == undefined:
		a.fillUp(r.raw)
	default:
		return r.raw, a.file.readAt(r.raw, a.address+at)
	}
	return r.raw, nil
}

func (a *Array) fillUp(dst []byte) {
	for n := copy(dst, a.fill); n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}

// slide moves the window to the given row.
func (r *Reader) slide(row uint64) (err error) {
	a, size := r.array, r.array.kind.size
	band, rowBytes := a.band(row), a.cols*size
	if r.window = nil; len(band) == 1 && a.chunkCols == a.cols {
		r.windowStart = band[0].row * rowBytes
		r.window, err = r.unpack(a, band[0])
		return err
	}
	if rowBytes > 16*windowBytes {
		return unsupported("its rows are over 1 GiB each")
	}
	rows := min(a.chunkRows-row%a.chunkRows, a.rows-row, max(windowBytes/rowBytes, 1))
	r.table = buffer.Resize(r.table, int(rows*rowBytes))
	if uint64(len(band))*a.chunkCols < a.cols {
		a.fillUp(r.table)
	}
	for _, c := range band {
		data, err := r.unpack(a, c)
		if err != nil {
			return err
		}
		width := min(a.chunkCols, a.cols-c.col) * size
		for i := range rows {
			copy(r.table[i*rowBytes+c.col*size:][:width], data[(row-c.row+i)*a.chunkCols*size:])
		}
	}
	r.window, r.windowStart = r.table, row*rowBytes
	return nil
}

// Numbers reads the elements from start on into dst.
func (r *Reader) Numbers(dst []float64, start int64) error {
	a := r.array
	if a.kind.class != integerClass && a.kind.class != floatClass {
		return wrap(a.path, errors.New("it does not hold numbers; the file is damaged, or not of this format"))
	}
	for len(dst) > 0 {
		n := min(len(dst), 1<<15) // what stays in the cache
		raw, err := r.elements(start, n)
		if err == nil {
			err = a.kind.numbers(dst[:n], raw)
		}
		if err != nil {
			return wrap(a.path, err)
		}
		dst, start = dst[n:], start+int64(n)
	}
	return nil
}

// Strings returns all elements as text: numbers in decimal, NaN as "", and an enum's
// by name. check, if not nil, sees each in turn and may stop the reading.
func (a *Array) Strings(check func(string) error) (texts []string, err error) {
	if !a.isStored() {
		return nil, wrap(a.path, ErrDamaged)
	}
	r := a.NewReader()
	step := int64(max(1, 1<<18/a.kind.size))
	for start := int64(0); start < a.Len(); start += step {
		n := int(min(step, a.Len()-start))
		if a.IsText() {
			texts, err = r.appendTexts(texts, start, n)
		} else {
			texts, err = r.appendNumbers(texts, start, n)
		}
		for i := start; i < int64(len(texts)) && err == nil && check != nil; i++ {
			err = wrap(a.path, check(texts[i]))
		}
		if err != nil {
			return nil, err
		}
	}
	return texts, nil
}

// isStored reports whether the file holds every element, so that their number is not merely declared.
func (a *Array) isStored() bool {
	return a.Len() == 0 || a.compact != nil || a.address != undefined && a.chunkRows == 0 || uint64(len(a.chunks))*a.chunkBytes() >= a.bytes()
}

func (r *Reader) appendNumbers(texts []string, start int64, n int) ([]string, error) {
	kind, values := &r.array.kind, make([]float64, n)
	err := r.Numbers(values, start)
	for _, v := range values {
		text, named := kind.names[v]
		switch {
		case named || math.IsNaN(v):
		case v == math.Trunc(v) && math.Abs(v) <= 1<<53:
			text = strconv.FormatInt(int64(v), 10)
		default:
			text = strconv.FormatFloat(v, 'g', -1, int(max(32, 8*kind.size)))
		}
		texts = append(texts, text)
	}
	return texts, err
}

func (r *Reader) appendTexts(texts []string, start int64, n int) ([]string, error) {
	kind := &r.array.kind
	raw, err := r.elements(start, n)
	c := cursor{rest: raw}
	for c.fail(err); len(c.rest) > 0; {
		var text string
		if kind.class == variableClass {
			text = r.heapString(&c)
		} else if text = beforeNUL(c.take(kind.size)); kind.spacePadded {
			text = strings.TrimRight(text, " ")
		}
		texts = append(texts, text)
	}
	return texts, wrap(r.array.path, c.err)
}

// heapString follows the pointer at c into a global heap.
func (r *Reader) heapString(c *cursor) string {
	length, address, index := c.uint(4), c.uint(8), c.uint(4)
	if length == 0 {
		return ""
	}
	if r.heap == nil || address != r.heapAddress {
		f := r.array.file
		heap := f.at(address, 16)
		heap.signature("GCOL\x01")
		heap.take(3)
		size := heap.uint(8)
		c.fail(heap.err)
		r.heap, r.heapAddress = map[uint64][]byte{}, address
		for heap = f.at(address+16, size-16); len(heap.rest) >= 16; {
			index := heap.uint(2)
			if heap.take(6); index == 0 { // the free space, which is last
				break
			}
			r.heap[index] = heap.takePadded(heap.uint(8))
		}
		c.fail(heap.err)
	}
	c.expect(uint64(len(r.heap[index])) == length)
	return beforeNUL(r.heap[index])
}

// Referent returns the object that a scalar reference points to.
func (a *Array) Referent() (*Object, error) {
	raw, err := a.NewReader().elements(0, 1)
	if err != nil || a.kind.class != referenceClass {
		return nil, wrap(a.path, ErrDamaged)
	}
	return a.file.object(a.path, (&cursor{rest: raw}).uint(8))
}
