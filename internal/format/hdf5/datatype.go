package hdf5

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// The classes of datatype that are read.
const (
	integerClass   = 0
	floatClass     = 1
	stringClass    = 3
	referenceClass = 7
	enumClass      = 8
	variableClass  = 9
)

var classNames = [16]string{2: "time", 4: "bit field", 5: "opaque", 6: "compound", 10: "array", 11: "complex"}

// maxElement bounds the bytes of one fixed-length string.
const maxElement = 1 << 20

type datatype struct {
	class, size       uint64 // an enum has the class of its integers
	bigEndian, signed bool
	spacePadded       bool
	names             map[float64]string // of an enum's values
}

func (t *datatype) read(c *cursor) {
	head, flags := c.uint(1), c.uint(3)
	*t = datatype{class: head & 15, size: c.uint(4), bigEndian: flags&1 != 0, signed: flags&8 != 0}
	switch t.class {
	case integerClass:
		if offset, precision := c.uint(2), c.uint(2); offset != 0 || precision != 8*t.size || !slices.Contains([]uint64{1, 2, 4, 8}, t.size) {
			c.fail(unsupported("it has integers of %d bits in %d bytes", precision, t.size))
		}
	case floatClass:
		ieee := map[uint64]string{
			2: "\x00\x00\x10\x00\x0a\x05\x00\x0a\x0f\x00\x00\x00",
			4: "\x00\x00\x20\x00\x17\x08\x00\x17\x7f\x00\x00\x00",
			8: "\x00\x00\x40\x00\x34\x0b\x00\x34\xff\x03\x00\x00",
		}
		if string(c.take(12)) != ieee[t.size] || flags&0x70 != 0x20 {
			c.fail(unsupported("it has floats of %d bytes that are not IEEE's", t.size))
		}
	case stringClass:
		t.spacePadded = flags&15 == 2
		c.expect(t.size > 0 && t.size <= maxElement)
	case referenceClass:
		if flags&15 != 0 || t.size != 8 {
			c.fail(unsupported("it has references that are not to objects"))
		}
	case variableClass:
		if flags&15 != 1 || t.size != 16 {
			c.fail(unsupported("it has sequences of variable length"))
		}
	case enumClass:
		t.readEnum(c, head>>4, flags&0xffff)
	default:
		c.expect(classNames[t.class] != "")
		c.fail(unsupported("it has a %s datatype", classNames[t.class]))
	}
}

func (t *datatype) readEnum(c *cursor, version, members uint64) {
	if c.expect(len(c.rest) > 0 && c.rest[0]&15 == integerClass); c.err != nil {
		return
	}
	t.read(c)
	var names []string
	for ; members > 0 && c.err == nil; members-- {
		names = append(names, beforeNUL(c.rest))
		if length := uint64(len(names[len(names)-1])) + 1; version < 3 {
			c.takePadded(length)
		} else {
			c.take(length)
		}
	}
	values := make([]float64, len(names))
	if raw := c.take(uint64(len(names)) * t.size); c.err == nil {
		c.fail(t.numbers(values, slices.Clone(raw)))
	}
	t.names = map[float64]string{}
	for i, name := range names {
		t.names[values[i]] = name
	}
}

// numbers converts raw elements, which it may reorder, to dst.
func (t *datatype) numbers(dst []float64, raw []byte) error {
	if t.bigEndian {
		for element := range slices.Chunk(raw, int(t.size)) {
			slices.Reverse(element)
		}
	}
	le := binary.LittleEndian
	switch float := t.class == floatClass; {
	case float && t.size == 4:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(le.Uint32(raw[4*i:])))
		}
	case float && t.size == 8:
		for i := range dst {
			dst[i] = math.Float64frombits(le.Uint64(raw[8*i:]))
		}
	case float:
		for i := range dst {
			dst[i] = half(le.Uint16(raw[2*i:]))
		}
	case t.size == 8:
		for i := range dst {
			n := int64(le.Uint64(raw[8*i:]))
			if n > 1<<53 || n < -1<<53 || n < 0 && !t.signed {
				return errors.New("an integer is past the limit of 2^53; scale the counts down")
			}
			dst[i] = float64(n)
		}
	default:
		t.narrowIntegers(dst, raw)
	}
	return nil
}

func (t *datatype) narrowIntegers(dst []float64, raw []byte) {
	var sign int64 // the value of the sign bit, which flipping and subtracting extends
	if t.signed {
		sign = 1 << (8*t.size - 1)
	}
	switch t.size {
	case 1:
		for i := range dst {
			dst[i] = float64(int64(raw[i]) ^ sign - sign)
		}
	case 2:
		for i := range dst {
			dst[i] = float64(int64(binary.LittleEndian.Uint16(raw[2*i:])) ^ sign - sign)
		}
	default:
		for i := range dst {
			dst[i] = float64(int64(binary.LittleEndian.Uint32(raw[4*i:])) ^ sign - sign)
		}
	}
}

func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		v = math.Inf(1)
	case exponent == 31:
		v = math.NaN()
	}
	return v * (1 - 2*float64(bits>>15))
}
