package compress

import (
	"encoding/binary"
	"math/bits"
)

// A bitString holds up to 63 bits, the lowest first.
type bitString struct {
	bits  uint64
	count uint32
}

func (b bitString) add(v, width uint32) bitString {
	return bitString{b.bits | uint64(v)<<(b.count%64), b.count + width}
}

func (b bitString) addExtra(t token) bitString { return b.add(uint32(t>>16), uint32(uint8(t>>8))) }

// addAtMost spends the codes that are left over above most on one bit less for small values.
func (b bitString) addAtMost(v, most int) bitString {
	width := bits.Len(uint(most))
	switch small := 1<<width - 1 - most; {
	case v < small:
		width--
	case v >= 1<<(width-1):
		v += small
	}
	return b.add(uint32(v), uint32(width))
}

// flush appends the whole bytes, and returns the rest.
func (b bitString) flush(dst []byte) ([]byte, bitString) {
	return binary.LittleEndian.AppendUint64(dst, b.bits)[:len(dst)+int(b.count/8)], bitString{b.bits >> (b.count & 56), b.count % 8}
}

// finish appends all, with zeros up to a whole byte.
func (b bitString) finish(dst []byte) []byte { return appendUint(dst, int(b.count+7)/8, b.bits) }

func appendUint(dst []byte, size int, v uint64) []byte {
	for i := range size {
		dst = append(dst, byte(v>>(8*i)))
	}
	return dst
}
