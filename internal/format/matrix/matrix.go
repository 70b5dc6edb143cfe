// Package matrix writes a stream as a matrix of known shape: Matrix Market, SciPy's
// npz, or a dense table. These formats start with their size, so the entries wait in
// a temporary file until the stream has ended.
package matrix

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// The formats.
const (
	Market = "mtx"
	NumPy  = "npz"
	Wide   = "wide"
)

// Options say what to write, and where.
type Options struct {
	Format, Compression string
	Digits              int
	Name                string // for messages
	Out                 io.Writer
	// RowNames and ColNames get the keys, if they are not nil.
	RowNames, ColNames io.Writer
	// Like, if not nil, replaces what the stream declares, and admits no other key.
	Like     []triplet.Shape
	LikeName string
	TempDir  string
	Note     func(string)
}

// A Writer takes the batches of a stream whose rows are whole.
type Writer struct {
	Options
	spool *fileio.File
	gate  triplet.Gate

	declared   []triplet.Shape
	rows       []row
	cols       *triplet.Labels
	used       []bool // by the stream's column
	entries    int64
	largest    float64
	fractional bool // or negative
	encoded    []byte

	rowOrder, colOrder *Order
	placeOf            []uint32 // by the stream's column
}

type row struct {
	key          string
	start, count int64 // in the spool, in entries
	place        int64
}

// A spooled entry is its column in four bytes, and its value in eight.
const entrySize = 12

// NewWriter returns a Writer, which writes nothing until Close.
func NewWriter(opts Options) (*Writer, error) {
	spool, err := fileio.Scratch(opts.TempDir)
	return &Writer{Options: opts, spool: spool, declared: opts.Like}, err
}

// Write spools a batch in its turn.
func (w *Writer) Write(b *triplet.Batch) error {
	return b.InOrder(&w.gate, func() error {
		if b.Declared != (triplet.Shape{}) && w.Like == nil {
			w.declared = append(w.declared, b.Declared)
		}
		w.cols, w.used, w.encoded = b.Cols, buffer.Extend(w.used, b.Cols.Len()), w.encoded[:0]
		for i := range b.Rows {
			w.add(&b.Rows[i])
		}
		_, err := w.spool.Write(w.encoded)
		return err
	})
}

func (w *Writer) add(r *triplet.Row) {
	if len(r.Cols) == 0 {
		return
	}
	w.rows = append(w.rows, row{key: strings.Clone(r.Key), start: w.entries, count: int64(len(r.Cols))})
	w.entries += int64(len(r.Cols))
	out := buffer.Grow(w.encoded, entrySize*len(r.Cols))
	for j, col := range r.Cols {
		v := r.Values[j]
		out = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(out, col), math.Float64bits(v))
		w.used[col], w.fractional = true, w.fractional || !textio.IsCount(v)
		if math.Abs(v) > w.largest {
			w.largest = math.Abs(v)
		}
	}
	w.encoded = out
}

// Close writes the matrix and its names.
func (w *Writer) Close() error {
	defer w.spool.Discard()
	if err := w.arrange(); err != nil {
		return fmt.Errorf("%s: %w", w.Name, err)
	}
	if w.RowNames != nil {
		if err := cmp.Or(w.rowOrder.write(w.RowNames), w.colOrder.write(w.ColNames)); err != nil {
			return err
		}
	}
	switch w.Format {
	case Market:
		return w.writeMarket()
	case NumPy:
		return w.writeNumPy()
	}
	return w.writeWide()
}

// arrange gives every row and column its place.
func (w *Writer) arrange() error {
	w.rowOrder, w.colOrder = Orders(w.declared)
	var undeclared []string
	var stranger error
	place := func(o *Order, what, key string) int64 {
		at, added := o.place(key)
		if added && !slices.Contains(undeclared, what+"s") {
			if undeclared = append(undeclared, what+"s"); stranger == nil {
				stranger = fmt.Errorf("%s has no %s %.60q; give --like a file with the same rows and columns, such as a .dmb copy of the counts", w.LikeName, what, key)
			}
		}
		return at
	}
	for i := range w.rows {
		w.rows[i].place = place(w.rowOrder, "row", w.rows[i].key)
	}
	w.placeOf = make([]uint32, len(w.used))
	for col, used := range w.used {
		if used {
			w.placeOf[col] = uint32(place(w.colOrder, "column", w.cols.Key(uint32(col))))
		}
	}
	slices.SortFunc(w.rows, func(a, b row) int { return cmp.Compare(a.place, b.place) })
	if w.Like != nil && stranger != nil {
		return stranger
	}
	if undeclared != nil && w.Format != Wide {
		w.Note(fmt.Sprintf("%s: the input declares no shape, so its %s are in order of appearance; --like FILE takes them from a matrix with the same keys", w.Name, strings.Join(undeclared, " and ")))
	}
	return cmp.Or(w.rowOrder.check("rows"), w.colOrder.check("columns"))
}

// An entry has the place of its column.
type entry struct {
	place uint32
	value float64
}

// An encoder appends the row at a place, whose entries are in order and may be none.
type encoder func(dst []byte, place int64, entries []entry) []byte

// A frameWriter is a squeeze.Writer.
type frameWriter interface {
	Frame(scratch *[]byte, plain []byte) []byte
	WriteFrame(frame []byte) error
}

// encodeRows encodes all rows on all cores, and writes them in order. Each row
// costs as much as its entries, and rowCost more.
func (w *Writer) encodeRows(out frameWriter, rowCost int64, encode encoder) error {
	var gate triplet.Gate
	next, rest := int64(0), w.rows
	return triplet.Generate(func() (take, work triplet.Worker) {
		var lo, hi int64
		var rows []row
		var raw, text, scratch []byte
		var entries, spare []entry
		take = func(*triplet.Batch) error {
			if lo = next; lo == w.rowOrder.Len() {
				return io.EOF
			}
			n := 0
			for cost := int64(0); cost < triplet.BatchEntries && next < w.rowOrder.Len(); next++ {
				if cost += rowCost; n < len(rest) && rest[n].place == next {
					cost, n = cost+rest[n].count, n+1
				}
			}
			hi, rows, rest = next, rest[:n], rest[n:]
			return nil
		}
		return take, func(b *triplet.Batch) (err error) {
			if raw, err = w.fetch(raw[:0], rows); err != nil {
				return err
			}
			text = text[:0]
			for place, unread := lo, raw; place < hi; place++ {
				if entries = entries[:0]; len(rows) > 0 && rows[0].place == place {
					entries = w.decode(entries, unread[:rows[0].count*entrySize])
					unread, rows = unread[rows[0].count*entrySize:], rows[1:]
				}
				entries, spare = buffer.RadixSort(entries, spare, func(e *entry) uint64 { return uint64(e.place) })
				text = encode(text, place, entries)
			}
			frame := out.Frame(&scratch, text)
			return b.InOrder(&gate, func() error { return out.WriteFrame(frame) })
		}
	})
}

// fetch appends the spooled entries of rows. It reads neighbours together.
func (w *Writer) fetch(raw []byte, rows []row) ([]byte, error) {
	for len(rows) > 0 {
		start, count := rows[0].start, int64(0)
		for ; len(rows) > 0 && rows[0].start == start+count; rows = rows[1:] {
			count += rows[0].count
		}
		at, size := len(raw), int(count*entrySize)
		raw = buffer.Grow(raw, size)[:at+size]
		if _, err := w.spool.ReadAt(raw[at:], start*entrySize); err != nil {
			return nil, fmt.Errorf("temporary file: %w", err)
		}
	}
	return raw, nil
}

func (w *Writer) decode(entries []entry, raw []byte) []entry {
	for ; len(raw) >= entrySize; raw = raw[entrySize:] {
		entries = append(entries, entry{w.placeOf[binary.LittleEndian.Uint32(raw)], math.Float64frombits(binary.LittleEndian.Uint64(raw[4:]))})
	}
	return entries
}
