package triplet

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"

	"dmkit/internal/cells"
	"dmkit/internal/input"
	"dmkit/internal/room"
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
	return appendRecord(append(dst, input.PackedMagic...), versionRecord, 0, func(dst []byte) []byte { return append(dst, packedVersion) })
}

func (p *packer) appendEnd(dst []byte) []byte {
	return p.appendNext(dst, endRecord, func(dst []byte) []byte { return dst })
}

// appendBatch appends a batch's shape, its new columns and its block.
func (p *packer) appendBatch(buf *buffers, b *Batch, digits int) error {
	buf.cols, buf.values = room.For(buf.cols[:0], pieceSize/8), room.For(buf.values[:0], pieceSize/8)
	for i := range b.Rows {
		buf.cols, buf.values = append(buf.cols, b.Rows[i].Cols...), append(buf.values, b.Rows[i].Values...)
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
		return appendValues(appendColumns(dst, buf.cols, codes), buf.values, digits)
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
		for len(p.codes) < used {
			key := b.Cols.Key(uint32(len(p.codes)))
			dst, p.codes = appendKey(dst, key), append(p.codes, p.book.next(key))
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
	for _, name := range axis.Names {
		dst = appendKey(dst, name)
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
func appendValues(dst []byte, values []float64, digits int) []byte {
	if whole, ok := appendWholes(append(dst, wholeValues), values); ok {
		return whole
	}
	if digits <= cells.DefaultDigits {
		if narrow, ok := appendFloat32s(append(dst, float32Values), values); ok {
			return narrow
		}
	}
	dst = append(dst, float64Values)
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

func appendWholes(dst []byte, values []float64) (_ []byte, ok bool) {
	for chunk := range slices.Chunk(values, groupSize) {
		var g group
		var all uint64
		for i, v := range chunk {
			n := int64(v)
			if float64(n) != v {
				return nil, false
			}
			g[i%groupSize], all = uint64(n-1), all|uint64(n-1)
		}
		if all >= cells.MaxCount {
			return nil, false
		}
		dst = g.appendTo(dst, uint(bits.Len64(all)))
	}
	return dst, true
}

// appendFloat32s fails from 2^24 on, where a float32 would alter a whole number.
func appendFloat32s(dst []byte, values []float64) (_ []byte, ok bool) {
	start := len(dst)
	dst = room.For(dst, 4*len(values))[:start+4*len(values)]
	out := dst[start:]
	var largest uint32
	for i, v := range values {
		raw := math.Float32bits(float32(v))
		largest = max(largest, raw<<1)
		binary.LittleEndian.PutUint32(out[4*i:], raw)
	}
	return dst, math.Float32frombits(largest>>1) < 1<<24
}
