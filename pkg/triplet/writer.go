package triplet

import (
	"io"
	"slices"
	"strings"
	"sync"

	"dmkit/internal/cells"
	"dmkit/internal/input"
	"dmkit/internal/label"
	"dmkit/internal/squeeze"
)

// WriteOptions say how to write. The zero value writes plain text.
type WriteOptions struct {
	Packed bool
	// Compression is "", "zst" or "gz".
	Compression string
	// Digits is the number of significant digits, 7 if zero. Whole numbers are
	// exact in any case. A packed stream holds float32 up to 7, and float64 above.
	Digits int
}

// A Writer encodes and compresses batches in parallel, and writes them in order.
type Writer struct {
	out     *squeeze.Writer
	digits  int
	packer  *packer // nil for text
	gate    Gate
	buffers sync.Pool
}

type buffers struct {
	plain, squeezed []byte
	cols            []uint32
	values          []float64
}

// NewWriter writes to w, without a buffer between.
func NewWriter(w io.Writer, opts WriteOptions) (*Writer, error) {
	out, err := squeeze.NewWriter(w, opts.Compression)
	if err != nil {
		return nil, err
	}
	writer := &Writer{out: out, digits: opts.Digits, buffers: sync.Pool{New: func() any { return &buffers{} }}}
	if opts.Digits == 0 {
		writer.digits = cells.DefaultDigits
	}
	if opts.Packed {
		writer.packer = &packer{}
	}
	return writer, nil
}

// Write writes a batch in its turn, once. Its values must be finite, and its Cols
// must extend those of the batch before.
func (w *Writer) Write(b *Batch) error {
	buf, _ := w.buffers.Get().(*buffers)
	defer w.buffers.Put(buf)
	buf.plain = buf.plain[:0]
	if w.packer != nil {
		if err := w.packer.appendBatch(buf, b, w.digits); err != nil {
			return err
		}
	} else {
		for i := range b.Rows {
			buf.plain = appendLines(buf.plain, &b.Rows[i], b.Cols, w.digits)
		}
	}
	frame := w.out.Frame(&buf.squeezed, buf.plain)
	return b.InOrder(&w.gate, func() error { return w.out.WriteFrame(frame) })
}

// Close ends the stream. It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.packer != nil {
		if _, err := w.out.Write(w.packer.appendEnd(nil)); err != nil {
			return err
		}
	}
	return w.out.Close()
}

// Keys up to this length, tab included, are copied as one block.
const shortKey = 2 * label.Stride

// appendLines appends a row as text.
func appendLines(dst []byte, row *Row, cols *Labels, digits int) []byte {
	var short [shortKey]byte
	prefix := cells.AppendKey(short[:0], row.Key)
	if row.Key == "#" || strings.HasPrefix(row.Key, "# ") || strings.HasPrefix(row.Key, input.BOM) { // bare, these would be lost
		prefix = append(append(append(prefix[:0], '"'), strings.ReplaceAll(row.Key, `"`, `""`)...), '"')
	}
	prefix = append(prefix, '\t')
	quick := len(prefix) <= shortKey && digits == cells.DefaultDigits

	const room = 2*shortKey + cells.NumberRoom + 1
	for i, col := range row.Cols {
		key, length, plain := label.Padded(cols, col)
		if !quick || !plain || length >= shortKey {
			dst = append(cells.AppendKey(append(dst, prefix...), cols.Key(col)), '\t')
			dst = append(cells.AppendNumber(dst, row.Values[i], digits), '\n')
			continue
		}
		if cap(dst)-len(dst) < room {
			dst = slices.Grow(dst, room)
		}
		line := (*[room]byte)(dst[len(dst) : len(dst)+room])
		*(*[shortKey]byte)(line[:]) = short
		at := len(prefix)
		*(*[label.Stride]byte)(line[at:]) = [label.Stride]byte(key)
		if length > label.Stride {
			*(*[label.Stride]byte)(line[at+label.Stride:]) = [label.Stride]byte(key[label.Stride:])
		}
		at += length
		line[at] = '\t'
		at += 1 + cells.PutNumber((*[cells.NumberRoom]byte)(line[at+1:]), row.Values[i])
		line[at] = '\n'
		dst = dst[:len(dst)+at+1]
	}
	return dst
}
