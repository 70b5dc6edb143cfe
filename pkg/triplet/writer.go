package triplet

import (
	"io"
	"sync"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/compress"
	"dmkit/internal/base/textio"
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
	out    *compress.Writer
	digits int
	packer *packer // nil for text
	gate   Gate
}

var bufferPool = sync.Pool{New: func() any { return &buffers{} }}

type buffers struct {
	plain, squeezed []byte
	cols            []uint32
	texts           [runLength]textio.Text
}

// NewWriter writes to w, without a buffer between.
func NewWriter(w io.Writer, opts WriteOptions) (*Writer, error) {
	out, err := compress.NewWriter(w, opts.Compression)
	if err != nil {
		return nil, err
	}
	writer := &Writer{out: out, digits: opts.Digits}
	if opts.Digits == 0 {
		writer.digits = textio.DefaultDigits
	}
	if opts.Packed {
		writer.packer = &packer{}
	}
	return writer, nil
}

// Write writes a batch in its turn, once. Its values must be finite, and its Cols
// must extend those of the batch before.
func (w *Writer) Write(b *Batch) error {
	buf, _ := bufferPool.Get().(*buffers)
	defer bufferPool.Put(buf)
	buf.plain = buffer.Grow(buf.plain[:0], 2*pieceSize)
	if w.packer != nil {
		if err := w.packer.appendBatch(buf, b, w.digits); err != nil {
			return err
		}
	} else {
		for i := range b.Rows {
			buf.appendLines(&b.Rows[i], b.Cols, w.digits)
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
