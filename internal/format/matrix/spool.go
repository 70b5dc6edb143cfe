package matrix

import (
	"encoding/binary"
	"fmt"
	"math"

	"dmkit/internal/base/buffer"
)

// A spooled entry is the stream's number for its column, and then its value.
const (
	colSize   = 4
	valueSize = 8
	entrySize = colSize + valueSize
)

// An entry is a value with the place of its column.
type entry struct {
	place uint32
	value float64
}

func appendSpooled(dst []byte, col uint32, value float64) []byte {
	dst = binary.LittleEndian.AppendUint32(dst, col)
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(value))
}

// fetch appends the spooled entries of rows to raw. Rows that are neighbours in the spool take one read.
func (w *Writer) fetch(raw []byte, rows []spooledRow) ([]byte, error) {
	for len(rows) > 0 {
		start := rows[0].start
		end := start
		for len(rows) > 0 && rows[0].start == end {
			end += rows[0].count
			rows = rows[1:]
		}
		at := len(raw)
		size := int((end - start) * entrySize)
		raw = buffer.Grow(raw, size)[:at+size]
		_, err := w.spool.ReadAt(raw[at:], start*entrySize)
		if err != nil {
			return nil, fmt.Errorf("temporary file: %w", err)
		}
	}
	return raw, nil
}

// decode appends the spooled entries in raw to entries.
func (w *Writer) decode(entries []entry, raw []byte) []entry {
	for ; len(raw) >= entrySize; raw = raw[entrySize:] {
		col := binary.LittleEndian.Uint32(raw)
		value := math.Float64frombits(binary.LittleEndian.Uint64(raw[colSize:]))
		entries = append(entries, entry{place: w.colPlaces[col], value: value})
	}
	return entries
}
