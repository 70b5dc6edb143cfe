package triplet

import (
	"cmp"
	"io"
	"sync"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/compress"
	"dmkit/internal/base/textio"
)

// WriteOptions say how to write. The zero value writes lines of row, column and value,
// separated by tabs.
type WriteOptions struct {
	// Packed writes the packed stream, which also keeps a declared shape.
	Packed bool
	// Compression is "", "zst" or "gz".
	Compression string
	// Digits is the number of significant digits, 7 if zero; 17 read back exactly. Whole
	// numbers are exact in any case. A packed stream holds float32 up to 7, and float64 above.
	Digits int
}

// A Writer encodes and compresses batches in parallel, and writes them in order. The
// bytes do not depend on the number of threads. Make one with [NewWriter].
type Writer struct {
	out    *compress.Writer
	digits int
	packer *packer // nil for text
	gate   Gate
}

// buffers are those of one call of Write.
type buffers struct {
	plain      []byte
	compressed []byte
	cols       []uint32               // of all the rows, for a packed block
	texts      [runLength]textio.Text // of a run of values, for text
}

var bufferPool = sync.Pool{New: func() any { return &buffers{} }}

// NewWriter returns a Writer to w. It writes a whole batch at a time, so w needs no buffer.
func NewWriter(w io.Writer, opts WriteOptions) (*Writer, error) {
	out, err := compress.NewWriter(w, opts.Compression)
	if err != nil {
		return nil, err
	}
	writer := &Writer{out: out, digits: cmp.Or(opts.Digits, textio.DefaultDigits)}
	if opts.Packed {
		writer.packer = &packer{}
	}
	return writer, nil
}

// Write writes a batch in its turn. It is a [Worker] that all the goroutines of a [Pass]
// may share; call it at most once for a batch. It keeps and changes nothing of the rows.
//
// The batch's values must be finite, its keys as [NewLabels] describes them, and its Cols
// must extend those of the batch before.
func (w *Writer) Write(b *Batch) error {
	buf, _ := bufferPool.Get().(*buffers)
	defer bufferPool.Put(buf)
	if err := w.encode(buf, b); err != nil {
		return err
	}
	frame := w.out.Frame(&buf.compressed, buf.plain)
	return b.InOrder(&w.gate, func() error { return w.out.WriteFrame(frame) })
}

// encode sets buf.plain to the bytes of b.
func (w *Writer) encode(buf *buffers, b *Batch) error {
	buf.plain = buffer.Grow(buf.plain[:0], 2*pieceSize)
	if w.packer != nil {
		return w.packer.appendBatch(buf, b, w.digits)
	}
	for i := range b.Rows {
		buf.appendLines(&b.Rows[i], b.Cols, w.digits)
	}
	return nil
}

// Close ends the stream, which is not whole without it. Call it only if the Pass
// succeeded, so that a packed stream that was cut short is refused when it is read.
// It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.packer != nil {
		if _, err := w.out.Write(w.packer.appendEnd(nil)); err != nil {
			return err
		}
	}
	return w.out.Close()
}
