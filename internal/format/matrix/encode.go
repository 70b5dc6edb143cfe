package matrix

import (
	"cmp"
	"io"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/compress"
	"dmkit/pkg/triplet"
)

// An encoder appends the row at a place, whose entries are in order and may be none.
// It is called from several goroutines.
type encoder func(dst []byte, place int64, entries []entry) []byte

// sparseRowCost is the rowCost of a format that writes only the entries. It is not zero,
// so that a span of empty rows ends too.
const sparseRowCost = 1

// skipEmptyRows is the rowCost of an encoder that need not see the rows without entries.
const skipEmptyRows = 0

// encodeRows encodes all rows on all cores, and writes them in order.
func (w *Writer) encodeRows(out *compress.Writer, rowCost int64, encode encoder) error {
	var gate triplet.Gate
	return w.eachSpan(rowCost, func() (encoder, spanWriter) {
		var scratch []byte
		return encode, func(b *triplet.Batch, _ span, encoded []byte) error {
			frame := out.Frame(&scratch, encoded)
			return b.InOrder(&gate, func() error { return out.WriteFrame(frame) })
		}
	})
}

// A spanWriter takes the encoded rows of a span. b has the span's turn.
type spanWriter func(b *triplet.Batch, s span, encoded []byte) error

// eachSpan encodes and writes all rows, with an encoder and a writer for each goroutine. The work of a
// row is reckoned as the number of its entries plus rowCost.
func (w *Writer) eachSpan(rowCost int64, newWorker func() (encoder, spanWriter)) error {
	spans := &spanCutter{places: w.rowOrder.Len(), rows: w.rows, rowCost: rowCost}
	return triplet.Generate(func() (take, work triplet.Worker) {
		encode, write := newWorker()
		e := &spanEncoder{writer: w, encode: encode, skipsEmpty: rowCost == skipEmptyRows}
		var current span
		take = func(*triplet.Batch) error {
			current = spans.cut()
			if current.lo == current.hi {
				return io.EOF
			}
			return nil
		}
		work = func(b *triplet.Batch) error {
			encoded, err := e.encodeSpan(current)
			if err != nil {
				return err
			}
			return write(b, current, encoded)
		}
		return take, work
	})
}

// A span is the places from lo up to hi, and the rows among them that have entries.
type span struct {
	lo, hi int64
	rows   []spooledRow
	before int64 // the entries of earlier spans
}

// A spanCutter cuts the places into spans of about equal work.
type spanCutter struct {
	places  int64
	rowCost int64
	entries int64        // of the spans so far
	next    int64        // the first place that no span has had
	rows    []spooledRow // from that place on
}

// cut returns the next span, which is empty at the end.
func (c *spanCutter) cut() span {
	s := span{lo: c.next, before: c.entries}
	taken := 0
	var cost int64
	for cost < triplet.BatchEntries && c.next < c.places {
		if c.rowCost == skipEmptyRows {
			if taken == len(c.rows) {
				break
			}
			c.next = c.rows[taken].place
		}
		cost += c.rowCost
		if taken < len(c.rows) && c.rows[taken].place == c.next {
			cost += c.rows[taken].count
			c.entries += c.rows[taken].count
			taken++
		}
		c.next++
	}
	s.hi = c.next
	s.rows = c.rows[:taken]
	c.rows = c.rows[taken:]
	return s
}

// A spanEncoder has the buffers of one worker.
type spanEncoder struct {
	writer         *Writer
	encode         encoder
	skipsEmpty     bool
	raw, plain     []byte
	entries, spare []entry
}

// encodeSpan returns the encoded rows of s, which are valid until the next call.
func (e *spanEncoder) encodeSpan(s span) ([]byte, error) {
	raw, err := e.writer.fetch(e.raw[:0], s.rows)
	if err != nil {
		return nil, err
	}
	e.raw = raw
	e.plain = e.plain[:0]
	rows := s.rows
	for place := s.lo; place < s.hi; place++ {
		if e.skipsEmpty { // and so the span ends with its last row
			place = rows[0].place
		}
		e.entries = e.entries[:0]
		if len(rows) > 0 && rows[0].place == place {
			size := rows[0].count * entrySize
			e.entries = e.writer.decode(e.entries, raw[:size])
			raw = raw[size:]
			rows = rows[1:]
		}
		if !slices.IsSortedFunc(e.entries, func(a, b entry) int { return cmp.Compare(a.place, b.place) }) {
			e.entries, e.spare = buffer.RadixSort(e.entries, e.spare, func(x *entry) uint64 { return uint64(x.place) })
		}
		e.plain = e.encode(e.plain, place, e.entries)
	}
	return e.plain, nil
}
