package triplet

import (
	"errors"
	"math"

	"dmkit/internal/cells"
	"dmkit/internal/room"
)

// A piece is a stretch of one file, as bytes and then as entries.
type piece struct {
	raw      []byte
	declared Shape

	cols   []uint32
	values []float64
	keys   []byte // the row keys, end to end
	starts []rowStart
	built  []Row

	// The first fault. Entries before it are still checked, so that the earliest
	// fault in the file is the one reported.
	err error

	text        textState
	linesBefore int64 // in the file, once settled

	offset int64    // of a packed record
	codes  []uint32 // from its column codes to numbers plus one
}

type rowStart struct{ key, entry, line int }

func (p *piece) reset() {
	p.cols, p.values, p.keys, p.starts = p.cols[:0], p.values[:0], p.keys[:0], p.starts[:0]
	p.raw, p.declared, p.err, p.linesBefore = p.raw[:0], Shape{}, nil, 0
	p.text.lost = 0
}

// startRow begins a row at the given entry, unless key is that of the current row.
func (p *piece) startRow(key []byte, entry, line int) {
	if n := len(p.starts); n > 0 && string(p.keys[p.starts[n-1].key:]) == string(key) {
		return
	}
	p.starts = append(p.starts, rowStart{len(p.keys), entry, line})
	p.keys = append(p.keys, key...)
}

// rows cuts the entries into rows. Their keys share one string.
func (p *piece) rows(file *string) []Row {
	keys := string(p.keys)
	p.built = p.built[:0]
	for i, start := range p.starts {
		end := rowStart{key: len(keys), entry: len(p.cols)}
		if i+1 < len(p.starts) {
			end = p.starts[i+1]
		}
		p.built = append(p.built, Row{
			Key:    keys[start.key:end.key],
			Cols:   p.cols[start.entry:end.entry:end.entry],
			Values: p.values[start.entry:end.entry:end.entry],
			file:   file,
			line:   int64(start.line),
		})
	}
	return p.built
}

// repeats sums the entries of a row that share a column.
type repeats struct {
	// at[col]-base is one more than the column's place in the current row, if it
	// is positive. Raising base forgets a row without clearing at.
	at   []uint32
	base uint32
}

func (r *repeats) sum(row *Row, cols int, counts bool) error {
	r.at = room.Extend(r.at, cols)
	if uint64(r.base)+uint64(cols) > math.MaxUint32 {
		clear(r.at)
		r.base = 0
	}
	at, base := r.at, r.base
	kept := markDistinct(at, base, row.Cols)
	for i := kept; i < len(row.Cols); i++ {
		col, v := row.Cols[i], row.Values[i]
		if at[col] <= base {
			row.Cols[kept], row.Values[kept] = col, v
			kept++
			at[col] = base + uint32(kept)
			continue
		}
		sum := &row.Values[at[col]-base-1]
		if counts && v > cells.MaxCount-*sum || math.IsInf(*sum+v, 0) {
			return errors.New("a repeated column adds up past the limit of 2^53; scale the counts down")
		}
		*sum += v
	}
	r.base += uint32(kept)
	row.Cols, row.Values = row.Cols[:kept], row.Values[:kept]
	return nil
}

// markDistinct marks the columns up to the first repeat, and returns their number.
func markDistinct(at []uint32, base uint32, cols []uint32) int {
	for i, col := range cols {
		if at[col] > base {
			return i
		}
		at[col] = base + uint32(i) + 1
	}
	return len(cols)
}
