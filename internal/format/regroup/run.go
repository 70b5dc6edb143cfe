package regroup

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"

	"dmkit/pkg/triplet"
)

// A run is a series of segments, in order of row. A segment has up to segmentEntries
// entries of one row, so that reading it takes little memory however long the row is:
//
//	row      uint32
//	size     uint32, the bytes of the entries
//	entries  each a varint of the column, then a varint of a count plus 1,
//	         or floatTag and the eight bytes of any other value
const (
	segmentEntries  = 1 << 12
	segmentHeadSize = 8
	floatTag        = 0
	countLimit      = 1 << 32 // whole numbers below it are written as counts

	writeSize = 1 << 20 // of one write, at least
)

// writeRun writes entries, which are sorted by row, and returns the number of bytes.
func writeRun(w io.Writer, entries []entry) (int64, error) {
	var size int64
	var out []byte
	for len(entries) > 0 {
		out, entries = appendSegment(out, entries)
		if len(out) < writeSize && len(entries) > 0 {
			continue
		}
		if _, err := w.Write(out); err != nil {
			return 0, err
		}
		size += int64(len(out))
		out = out[:0]
	}
	return size, nil
}

// appendSegment appends a segment of the first entries, and returns the others.
func appendSegment(out []byte, entries []entry) (extended []byte, rest []entry) {
	row := entries[0].row
	out = binary.LittleEndian.AppendUint32(out, row)
	out = append(out, 0, 0, 0, 0) // the size, once it is known
	start := len(out)
	n := 0
	for _, e := range entries[:min(len(entries), segmentEntries)] {
		if e.row != row {
			break
		}
		out = binary.AppendUvarint(out, uint64(e.col))
		if e.value >= 0 && e.value < countLimit && e.value == float64(int64(e.value)) {
			out = binary.AppendUvarint(out, uint64(int64(e.value))+1)
		} else {
			out = append(out, floatTag)
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(e.value))
		}
		n++
	}
	binary.LittleEndian.PutUint32(out[start-4:], uint32(len(out)-start))
	return out, entries[n:]
}

// decodeEntries adds the entries of a segment to the current row of built.
func decodeEntries(built *triplet.Builder, data []byte) {
	for len(data) > 0 {
		col, colSize := binary.Uvarint(data)
		code, codeSize := binary.Uvarint(data[colSize:])
		data = data[colSize+codeSize:]
		value := float64(int64(code) - 1)
		if code == floatTag {
			value = math.Float64frombits(binary.LittleEndian.Uint64(data))
			data = data[8:]
		}
		built.Add(uint32(col), value)
	}
}

// A runReader stands between the head of a segment and its entries.
type runReader struct {
	r      *bufio.Reader
	number int // lower for an older run

	row, size uint32 // from that head
}

// readHead reads the head of the next segment, or returns io.EOF.
func (r *runReader) readHead() error {
	head, err := r.r.Peek(segmentHeadSize)
	if err != nil {
		return err
	}
	r.row = binary.LittleEndian.Uint32(head)
	r.size = binary.LittleEndian.Uint32(head[4:])
	_, err = r.r.Discard(segmentHeadSize)
	return err
}
