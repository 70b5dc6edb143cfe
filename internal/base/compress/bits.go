package compress

import (
	"encoding/binary"
	"math/bits"
)

// A bitString holds up to 63 bits, the lowest first. It is passed by value so that it
// stays in registers.
type bitString struct {
	bits  uint64
	count uint32
}

// add appends the number v, which must fit in width bits. The remainder spares the
// compiler's test for a shift past the word.
func (b bitString) add(v, width uint32) bitString {
	return bitString{b.bits | uint64(v)<<(b.count%64), b.count + width}
}

// addExtra appends the extra bits of t.
func (b bitString) addExtra(t token) bitString {
	return b.add(uint32(t>>extraShift), uint32(uint8(t>>widthShift)))
}

// addAtMost appends a number from 0 to most, as a table's description has it. The bit
// patterns above most are not needed, which lets as many small numbers be a bit shorter.
func (b bitString) addAtMost(v, most int) bitString {
	width := bits.Len(uint(most))
	unused := 1<<width - 1 - most
	switch {
	case v < unused:
		width--
	case v >= 1<<(width-1):
		v += unused
	}
	return b.add(uint32(v), uint32(width))
}

// flush appends the whole bytes, and returns the rest. It stores all eight and cuts off
// the surplus, which takes no loop.
func (b bitString) flush(dst []byte) ([]byte, bitString) {
	const wholeBytes = 0b111_000 // rounds a count below 64 down to a multiple of 8
	end := len(dst) + int(b.count/8)
	return binary.LittleEndian.AppendUint64(dst, b.bits)[:end], bitString{b.bits >> (b.count & wholeBytes), b.count % 8}
}

// finish appends all, with zeros up to a whole byte.
func (b bitString) finish(dst []byte) []byte { return appendUint(dst, int(b.count+7)/8, b.bits) }

// appendUint appends the low size bytes of v, the lowest first.
func appendUint(dst []byte, size int, v uint64) []byte {
	for i := range size {
		dst = append(dst, byte(v>>(8*i)))
	}
	return dst
}
