package triplet

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/textio"
)

// appendRows appends the first part of a block: the keys and lengths of its rows.
func appendRows(dst []byte, rows []Row) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(rows)))
	for i := range rows {
		dst = appendKey(dst, rows[i].Key)
		dst = binary.AppendUvarint(dst, uint64(len(rows[i].Cols)))
	}
	return dst
}

// appendColumns appends the differences of the columns' codes. Zigzag coding turns
// 0, -1, 1, -2 into 0, 1, 2, 3, so that a small difference of either sign has few bits.
func appendColumns(dst []byte, cols, codes []uint32) []byte {
	var previous uint32
	for chunk := range slices.Chunk(cols, groupSize) {
		var g group
		var allBits uint64
		for i, col := range chunk {
			code := codes[col]
			difference := int32(code - previous)
			zigzag := uint64(uint32(difference<<1 ^ difference>>31))
			g[i%groupSize] = zigzag // the remainder spares a bounds check
			allBits |= zigzag
			previous = code
		}
		dst = g.appendTo(dst, uint(bits.Len64(allBits)))
	}
	return dst
}

// appendValues stores positive counts exactly, and anything else as float32
// unless digits or the range ask for more. It fails if a value is not finite.
func appendValues(dst []byte, rows []Row, digits int) ([]byte, bool) {
	extended, ok := appendWholes(dst, rows)
	if ok {
		return extended, true
	}
	if digits <= textio.DefaultDigits {
		extended, ok = appendFloat32s(dst, rows)
		if ok {
			return extended, true
		}
	}
	return appendFloat64s(dst, rows)
}

// appendWholes appends each value minus one. It fails unless all are counts from 1.
func appendWholes(dst []byte, rows []Row) ([]byte, bool) {
	dst = append(dst, wholeValues)
	var g group
	var allBits, filled uint64 // of g
	for i := range rows {
		for _, v := range rows[i].Values {
			n := int64(v)
			stored := uint64(n - 1) // huge if n is below 1
			allBits |= stored
			if float64(n) != v || allBits >= textio.MaxCount {
				return nil, false
			}
			g[filled%groupSize] = stored // the remainder spares a bounds check
			filled++
			if filled == groupSize {
				dst = g.appendTo(dst, uint(bits.Len64(allBits)))
				allBits = 0
				filled = 0
			}
		}
	}
	if filled > 0 {
		clear(g[filled:])
		dst = g.appendTo(dst, uint(bits.Len64(allBits)))
	}
	return dst, true
}

// appendFloat32s fails if a magnitude is so large that a float32 could alter a whole number.
func appendFloat32s(dst []byte, rows []Row) ([]byte, bool) {
	const exactBelow = 1 << 24
	dst = append(dst, float32Values)
	var largest uint32
	for i := range rows {
		start := len(dst)
		size := 4 * len(rows[i].Values)
		dst = buffer.Grow(dst, size)[:start+size]
		largest = max(largest, putFloat32s(dst[start:], rows[i].Values))
	}
	return dst, math.Float32frombits(largest) < exactBelow
}

// putFloat32s returns the bits of the largest magnitude. Without their signs, floats are
// in the same order as their bits.
func putFloat32s(out []byte, values []float64) (largest uint32) {
	const signBit = 1 << 31
	for i, v := range values {
		raw := math.Float32bits(float32(v))
		largest = max(largest, raw&^signBit)
		binary.LittleEndian.PutUint32(out[4*i:4*i+4], raw)
	}
	return largest
}

// appendFloat64s fails if a value is not finite, as do the narrower encodings.
func appendFloat64s(dst []byte, rows []Row) ([]byte, bool) {
	dst = append(dst, float64Values)
	for i := range rows {
		for _, v := range rows[i].Values {
			if !isFinite(v) {
				return dst, false
			}
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
		}
	}
	return dst, true
}
