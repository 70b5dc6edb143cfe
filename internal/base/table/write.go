// Package table writes dmkit's tables and summaries, and reads delimited tables
// as people save them.
package table

import (
	"bufio"
	"strconv"

	"dmkit/internal/base/textio"
)

// Digits is the usual precision of a table, enough to compare log-likelihoods.
const Digits = 10

// A Buffer builds tab-separated lines, cell by cell. Each cell is followed by a tab,
// and End turns the last one into a line break.
type Buffer struct {
	Bytes  []byte
	Digits int // the significant digits of Reals; 0 stands for the constant Digits
}

// Text adds a key or a word. An empty one is NA.
func (b *Buffer) Text(s string) *Buffer {
	if s == "" {
		s = "NA"
	}
	b.Bytes = append(textio.AppendKey(b.Bytes, s), '\t')
	return b
}

// Int adds a whole number.
func (b *Buffer) Int(n int64) *Buffer {
	b.Bytes = append(strconv.AppendInt(b.Bytes, n, 10), '\t')
	return b
}

// Flag adds 0 or 1.
func (b *Buffer) Flag(set bool) *Buffer {
	if set {
		return b.Int(1)
	}
	return b.Int(0)
}

// Reals adds numbers. NaN is NA.
func (b *Buffer) Reals(values ...float64) *Buffer {
	digits := b.Digits
	if digits == 0 {
		digits = Digits
	}
	for _, v := range values {
		b.Bytes = append(textio.AppendStatistic(b.Bytes, v, digits), '\t')
	}
	return b
}

// End ends a line of at least one cell.
func (b *Buffer) End() { b.Bytes[len(b.Bytes)-1] = '\n' }

// Header adds a line of words.
func (b *Buffer) Header(names ...string) {
	for _, name := range names {
		b.Text(name)
	}
	b.End()
}

// MoveTo writes what is built to w, and empties b.
func (b *Buffer) MoveTo(w *bufio.Writer) error {
	_, err := w.Write(b.Bytes)
	b.Bytes = b.Bytes[:0]
	return err
}

// A Writer writes a table line by line. A write error stays in the bufio.Writer,
// and surfaces when that is flushed.
type Writer struct {
	w   *bufio.Writer
	buf Buffer
}

// NewWriter starts a table with the given header, or a summary without one.
func NewWriter(w *bufio.Writer, digits int, header ...string) *Writer {
	t := &Writer{w: w, buf: Buffer{Digits: digits}}
	if len(header) > 0 {
		t.buf.Header(header...)
		_ = t.buf.MoveTo(w)
	}
	return t
}

// Row writes a line whose first cell is key, and whose others fill adds.
func (t *Writer) Row(key string, fill func(*Buffer)) {
	fill(t.buf.Text(key))
	t.buf.End()
	_ = t.buf.MoveTo(t.w)
}

// Int writes a line of a key and a whole number.
func (t *Writer) Int(key string, n int64) { t.Row(key, func(b *Buffer) { b.Int(n) }) }

// Real writes a line of a key and numbers.
func (t *Writer) Real(key string, values ...float64) {
	t.Row(key, func(b *Buffer) { b.Reals(values...) })
}

// Text writes a line of a key and a word.
func (t *Writer) Text(key, text string) { t.Row(key, func(b *Buffer) { b.Text(text) }) }

// Flag writes a line of a key and 0 or 1.
func (t *Writer) Flag(key string, set bool) { t.Row(key, func(b *Buffer) { b.Flag(set) }) }
