package hdf5

import "slices"

// The classes of datatype that are read.
const (
	integerClass   = 0
	floatClass     = 1
	stringClass    = 3
	referenceClass = 7
	enumClass      = 8
	variableClass  = 9
)

// otherClasses names the classes that are not read.
var otherClasses = [16]string{2: "time", 4: "bit field", 5: "opaque", 6: "compound", 10: "array", 11: "complex"}

// The first byte of a datatype has its class in the low half, and its version in the high one.
const classBits = 0x0f

// The flags of a datatype, whose meaning depends on its class.
const (
	bigEndianBit = 0x01
	signedBit    = 0x08

	// Of an integer: the bits above its precision are ones.
	highPaddingBit = 0x04

	// Of a float: VAX byte order, and how the mantissa is normalized.
	floatStyleBits = 0x70
	impliedOne     = 0x20

	// Of a string, a reference or a variable-length type: which variant it is.
	variantBits     = 0x0f
	spacePadding    = 2
	objectReference = 0
	variableString  = 1

	enumMembersBits = 0xffff
)

// ieeeProperties has the properties of IEEE 754's floats by their size: bit offset and
// precision, place and size of the exponent and of the mantissa, and the exponent's bias.
var ieeeProperties = map[uint64]string{
	2: "\x00\x00\x10\x00\x0a\x05\x00\x0a\x0f\x00\x00\x00",
	4: "\x00\x00\x20\x00\x17\x08\x00\x17\x7f\x00\x00\x00",
	8: "\x00\x00\x40\x00\x34\x0b\x00\x34\xff\x03\x00\x00",
}

const (
	floatPropertiesSize = 12
	maxStringSize       = 1 << 20   // of one fixed-length string
	heapPointerSize     = 4 + 8 + 4 // a length, the address of a global heap, and an index in it
)

type datatype struct {
	class       uint64 // an enum has the class of its integers
	size        uint64 // of an element, in bytes
	bigEndian   bool
	signed      bool
	spacePadded bool
	names       map[float64]string // of an enum's values
}

func (t *datatype) read(c *cursor) {
	head := c.uint(1)
	flags := c.uint(3)
	size := c.uint(4)
	*t = datatype{
		class:     head & classBits,
		size:      size,
		bigEndian: flags&bigEndianBit != 0,
		signed:    flags&signedBit != 0,
	}
	switch t.class {
	case integerClass:
		offset := c.uint(2)
		precision := c.uint(2)
		zeroPadded := precision < 8*size && flags&(signedBit|highPaddingBit) == 0 // as R's logical values are
		readsWhole := offset == 0 && (precision == 8*size || zeroPadded)
		if !readsWhole || !slices.Contains([]uint64{1, 2, 4, 8}, size) {
			c.fail(unsupported("it has integers of %d bits in %d bytes", precision, size))
		}
	case floatClass:
		properties := c.take(floatPropertiesSize)
		if string(properties) != ieeeProperties[size] || flags&floatStyleBits != impliedOne {
			c.fail(unsupported("it has floats of %d bytes that are not IEEE's", size))
		}
	case stringClass:
		t.spacePadded = flags&variantBits == spacePadding
		c.expect(size > 0 && size <= maxStringSize)
	case referenceClass:
		if flags&variantBits != objectReference || size != 8 {
			c.fail(unsupported("it has references that are not to objects"))
		}
	case variableClass:
		if flags&variantBits != variableString || size != heapPointerSize {
			c.fail(unsupported("it has sequences of variable length"))
		}
	case enumClass:
		version := head >> 4
		t.readEnum(c, version, flags&enumMembersBits)
	default:
		c.expect(otherClasses[t.class] != "")
		c.fail(unsupported("it has a %s datatype", otherClasses[t.class]))
	}
}

// readEnum reads an enum's integer type, the names of its members, and their values.
func (t *datatype) readEnum(c *cursor, version, members uint64) {
	c.expect(len(c.rest) > 0 && c.rest[0]&classBits == integerClass)
	if c.err != nil {
		return
	}
	t.read(c)

	take := c.take
	if version < 3 {
		take = c.takePadded
	}
	var names []string
	for range members {
		name := beforeNUL(c.rest)
		take(uint64(len(name)) + 1)
		if c.err != nil {
			return
		}
		names = append(names, name)
	}

	raw := c.take(members * t.size)
	if c.err != nil {
		return
	}
	values := make([]float64, members)
	c.fail(t.numbers(values, slices.Clone(raw))) // the message may be read again
	t.names = map[float64]string{}
	for i, name := range names {
		t.names[values[i]] = name
	}
}
