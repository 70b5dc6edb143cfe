package matrix

import (
	"io"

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

// encodeRows encodes all rows on all cores, and writes them in order. The work of a
// row is reckoned as the number of its entries plus rowCost.
func (w *Writer) encodeRows(out *compress.Writer, rowCost int64, encode encoder) error {
	spans := &spanCutter{places: w.rowOrder.Len(), rows: w.rows, rowCost: rowCost}
	var gate triplet.Gate
	return triplet.Generate(func() (take, work triplet.Worker) {
		e := &spanEncoder{writer: w, encode: encode, skipsEmpty: rowCost == skipEmptyRows}
		var current span
		var scratch []byte
		take = func(*triplet.Batch) error {
			current = spans.cut()
			if current.lo == current.hi {
				return io.EOF
			}
			return nil
		}
		work = func(b *triplet.Batch) error {
			plain, err := e.encodeSpan(current)
			if err != nil {
				return err
			}
			frame := out.Frame(&scratch, plain)
			return b.InOrder(&gate, func() error { return out.WriteFrame(frame) })
		}
		return take, work
	})
}

// A span is the places from lo up to hi, and the rows among them that have entries.
type span struct {
	lo, hi int64
	rows   []spooledRow
}

// A spanCutter cuts the places into spans of about equal work.
type spanCutter struct {
	places  int64
	rowCost int64
	next    int64        // the first place that no span has had
	rows    []spooledRow // from that place on
}

// cut returns the next span, which is empty at the end.
func (c *spanCutter) cut() span {
	lo := c.next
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
			taken++
		}
		c.next++
	}
	s := span{lo: lo, hi: c.next, rows: c.rows[:taken]}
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
		e.entries, e.spare = buffer.RadixSort(e.entries, e.spare, func(x *entry) uint64 { return uint64(x.place) })
		e.plain = e.encode(e.plain, place, e.entries)
	}
	return e.plain, nil
}
