package triplet

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
)

// A packer holds what a packed stream has defined so far.
type packer struct {
	gate    Gate
	records uint32
	book    codebook
	codes   []uint32 // from column number to code; only ever appended to
}

// appendRecord frames the payload that fill appends.
func appendRecord(dst []byte, kind byte, number uint32, fill func([]byte) []byte) []byte {
	start := len(dst)
	dst = fill(append(dst, make([]byte, recordHeadSize)...))
	head, body := dst[start:], dst[start+recordHeadSize:]
	head[0] = kind
	binary.LittleEndian.PutUint64(head[1:], uint64(len(body)))
	binary.LittleEndian.PutUint32(head[9:], headChecksum(head, number))
	return binary.LittleEndian.AppendUint32(dst, crc32.Checksum(body, castagnoli))
}

// appendNext appends the next record, after the start of the stream if it is the first.
func (p *packer) appendNext(dst []byte, kind byte, fill func([]byte) []byte) []byte {
	dst = appendRecord(p.appendStart(dst), kind, p.records, fill)
	p.records++
	return dst
}

func (p *packer) appendStart(dst []byte) []byte {
	if p.records > 0 {
		return dst
	}
	p.records++
	return appendRecord(append(dst, fileio.PackedMagic...), versionRecord, 0, func(dst []byte) []byte { return append(dst, packedVersion) })
}

func (p *packer) appendEnd(dst []byte) []byte {
	return p.appendNext(dst, endRecord, func(dst []byte) []byte { return dst })
}

// appendBatch appends a batch's shape, its new columns and its block.
func (p *packer) appendBatch(buf *buffers, b *Batch, digits int) error {
	buf.cols = buffer.Grow(buf.cols[:0], 2*BatchEntries)
	for i := range b.Rows {
		buf.cols = append(buf.cols, b.Rows[i].Cols...)
	}
	used := 0
	if len(buf.cols) > 0 {
		used = int(slices.Max(buf.cols)) + 1
	}

	var codes []uint32
	var number uint32
	err := b.InOrder(&p.gate, func() error {
		buf.plain = p.appendDefinitions(buf.plain, b, used)
		if codes, number = p.codes, p.records; used > 0 {
			p.records++
		}
		return nil
	})
	if err != nil || used == 0 {
		return err
	}
	buf.plain = appendRecord(buf.plain, blockRecord, number, func(dst []byte) []byte {
		dst = binary.AppendUvarint(dst, uint64(len(b.Rows)))
		for i := range b.Rows {
			dst = binary.AppendUvarint(appendKey(dst, b.Rows[i].Key), uint64(len(b.Rows[i].Cols)))
		}
		return appendValues(appendColumns(dst, buf.cols, codes), b.Rows, digits)
	})
	return nil
}

func (p *packer) appendDefinitions(dst []byte, b *Batch, used int) []byte {
	dst = p.appendStart(dst)
	if b.Declared != (Shape{}) {
		dst = p.appendNext(dst, shapeRecord, func(dst []byte) []byte {
			return appendAxis(appendAxis(dst, b.Declared.Rows), b.Declared.Cols)
		})
	}
	if used <= len(p.codes) {
		return dst
	}
	return p.appendNext(dst, columnsRecord, func(dst []byte) []byte {
		for before := ""; len(p.codes) < used; {
			key := b.Cols.Key(uint32(len(p.codes)))
			dst, p.codes, before = appendName(dst, key, before), append(p.codes, p.book.next(key)), key
		}
		return dst
	})
}

func appendAxis(dst []byte, axis *Axis) []byte {
	switch {
	case axis == nil:
		return append(dst, undeclaredAxis)
	case axis.Names == nil:
		return binary.AppendUvarint(append(dst, numberedAxis), uint64(axis.Size))
	}
	dst = binary.AppendUvarint(append(dst, namedAxis), uint64(len(axis.Names)))
	before := ""
	for _, name := range axis.Names {
		dst, before = appendName(dst, name, before), name
	}
	return dst
}

func appendColumns(dst []byte, cols, codes []uint32) []byte {
	var previous uint32
	for chunk := range slices.Chunk(cols, groupSize) {
		var g group
		var all uint64
		for i, col := range chunk {
			difference := int32(codes[col] - previous)
			zigzag := uint64(uint32(difference<<1 ^ difference>>31))
			g[i%groupSize], all, previous = zigzag, all|zigzag, codes[col]
		}
		dst = g.appendTo(dst, uint(bits.Len64(all)))
	}
	return dst
}

// appendValues stores positive counts exactly, and anything else as float32
// unless digits or the range ask for more.
func appendValues(dst []byte, rows []Row, digits int) []byte {
	if whole, ok := appendWholes(append(dst, wholeValues), rows); ok {
		return whole
	}
	if digits <= textio.DefaultDigits {
		if narrow, ok := appendFloat32s(append(dst, float32Values), rows); ok {
			return narrow
		}
	}
	dst = append(dst, float64Values)
	for i := range rows {
		for _, v := range rows[i].Values {
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
		}
	}
	return dst
}

func appendWholes(dst []byte, rows []Row) (_ []byte, ok bool) {
	var g group
	var all, filled uint64
	for i := range rows {
		for _, v := range rows[i].Values {
			n := int64(v)
			if all |= uint64(n - 1); float64(n) != v || all >= textio.MaxCount {
				return nil, false
			}
			g[filled%groupSize] = uint64(n - 1)
			if filled++; filled == groupSize {
				dst, all, filled = g.appendTo(dst, uint(bits.Len64(all))), 0, 0
			}
		}
	}
	if clear(g[filled:]); filled > 0 {
		dst = g.appendTo(dst, uint(bits.Len64(all)))
	}
	return dst, true
}

// appendFloat32s fails from 2^24 on, where a float32 would alter a whole number.
func appendFloat32s(dst []byte, rows []Row) (_ []byte, ok bool) {
	var largest uint32
	for i := range rows {
		start, size := len(dst), 4*len(rows[i].Values)
		dst = buffer.Grow(dst, size)[:start+size]
		largest = max(largest, putFloat32s(dst[start:], rows[i].Values))
	}
	return dst, math.Float32frombits(largest) < 1<<24
}

// putFloat32s returns the bits of the largest magnitude.
func putFloat32s(out []byte, values []float64) (largest uint32) {
	for i, v := range values {
		raw := math.Float32bits(float32(v))
		largest = max(largest, raw&^(1<<31))
		binary.LittleEndian.PutUint32(out[4*i:4*i+4], raw)
	}
	return largest
}
