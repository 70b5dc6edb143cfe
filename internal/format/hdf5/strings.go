package hdf5

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
)

// stringBytesAtOnce bounds the raw elements that Strings reads before it checks them.
const stringBytesAtOnce = 1 << 18

// Strings returns all elements as text: numbers in decimal, NaN as "", and an enum's
// by name. check, if not nil, sees each in turn and may stop the reading.
func (a *Array) Strings(check func(string) error) ([]string, error) {
	if !a.isStored() {
		return nil, wrap(a.path, ErrDamaged)
	}
	r := a.NewReader()
	appendNext := r.appendNumbers
	if a.IsText() {
		appendNext = r.appendTexts
	}
	if a.kind.class == integerClass && a.kind.size == 8 && !a.IsEnum() {
		appendNext = r.appendWideIntegers
	}
	var texts []string
	step := int64(max(1, stringBytesAtOnce/a.kind.size))
	for start := int64(0); start < a.Len(); start += step {
		var err error
		texts, err = appendNext(texts, start, int(min(step, a.Len()-start)))
		if err != nil {
			return nil, err
		}
		if check == nil {
			continue
		}
		for _, text := range texts[start:] {
			if err := check(text); err != nil {
				return nil, wrap(a.path, err)
			}
		}
	}
	return texts, nil
}

func (r *Reader) appendNumbers(texts []string, start int64, n int) ([]string, error) {
	values := make([]float64, n)
	if err := r.Numbers(values, start); err != nil {
		return nil, err
	}
	for _, v := range values {
		texts = append(texts, r.array.kind.format(v))
	}
	return texts, nil
}

// appendWideIntegers keeps the digits of IDs that a float64 would round.
func (r *Reader) appendWideIntegers(texts []string, start int64, n int) ([]string, error) {
	raw, err := r.elements(start, n)
	if err != nil {
		return nil, wrap(r.array.path, err)
	}
	kind := &r.array.kind
	for element := range slices.Chunk(raw, 8) {
		if kind.bigEndian {
			slices.Reverse(element)
		}
		bits := binary.LittleEndian.Uint64(element)
		if kind.signed {
			texts = append(texts, strconv.FormatInt(int64(bits), 10))
		} else {
			texts = append(texts, strconv.FormatUint(bits, 10))
		}
	}
	return texts, nil
}

func (t *datatype) format(v float64) string {
	name, named := t.names[v]
	switch {
	case named:
		return name
	case math.IsNaN(v):
		return ""
	case v == math.Trunc(v) && math.Abs(v) <= maxExact:
		return strconv.FormatInt(int64(v), 10)
	}
	bitSize := max(32, 8*t.size) // strconv knows no float16
	return strconv.FormatFloat(v, 'g', -1, int(bitSize))
}

func (r *Reader) appendTexts(texts []string, start int64, n int) ([]string, error) {
	raw, err := r.elements(start, n)
	if err != nil {
		return nil, wrap(r.array.path, err)
	}
	c := cursor{rest: raw}
	for len(c.rest) > 0 {
		texts = append(texts, r.nextText(&c))
	}
	return texts, wrap(r.array.path, c.err)
}

func (r *Reader) nextText(c *cursor) string {
	kind := &r.array.kind
	if kind.class == variableClass {
		return r.heapString(c)
	}
	text := beforeNUL(c.take(kind.size))
	if kind.spacePadded {
		return strings.TrimRight(text, " ")
	}
	return text
}

// heapString follows the pointer at c into a global heap.
func (r *Reader) heapString(c *cursor) string {
	length := c.uint(4)
	address := c.uint(8)
	index := c.uint(4)
	if length == 0 {
		return ""
	}
	if r.heap == nil || address != r.heapAddress {
		heap, err := r.array.file.readGlobalHeap(address)
		c.fail(err)
		r.heap = heap
		r.heapAddress = address
	}
	c.expect(uint64(len(r.heap[index])) == length)
	return beforeNUL(r.heap[index])
}

// readGlobalHeap returns the objects of a global heap by their index.
func (f *file) readGlobalHeap(address uint64) (map[uint64][]byte, error) {
	const (
		headSize  = 16 // of the heap, and of each object
		freeSpace = 0  // the index of the last object
	)
	head := f.at(address, headSize)
	head.signature("GCOL\x01")
	head.skip(3)
	size := head.uint(8)
	if head.err != nil {
		return nil, head.err
	}
	objects := map[uint64][]byte{}
	c := f.at(address+headSize, size-headSize)
	for len(c.rest) >= headSize {
		index := c.uint(2)
		if index == freeSpace {
			break
		}
		c.skip(6) // the number of references, and reserved bytes
		length := c.uint(8)
		objects[index] = c.takePadded(length)
	}
	return objects, c.err
}
