package triplet

import (
	"cmp"
	"errors"
	"fmt"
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
	closed bool

	gate    Gate
	checked int // the number of column names that are known to be valid
}

var errWriterClosed = errors.New("the Writer is closed; make another with NewWriter")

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
	if w == nil {
		return nil, errors.New("the io.Writer is nil; give NewWriter one")
	}
	if opts.Digits < 0 {
		return nil, fmt.Errorf("the option Digits is %d; give 1 to 17, or 0 for the default", opts.Digits)
	}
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
// The batch's Cols must extend those of the batch before. A value that is not finite, a
// column that Cols does not name, and a key that [NewLabels] rules out are errors.
func (w *Writer) Write(b *Batch) error {
	if w.closed {
		return errWriterClosed
	}
	if err := checkRows(b); err != nil {
		return err
	}
	buf, _ := bufferPool.Get().(*buffers)
	defer bufferPool.Put(buf)
	if err := w.encode(buf, b); err != nil {
		return err
	}
	frame := w.out.Frame(&buf.compressed, buf.plain)
	return b.InOrder(&w.gate, func() error {
		if err := w.checkNewLabels(b.Cols); err != nil {
			return err
		}
		return w.out.WriteFrame(frame)
	})
}

// encode sets buf.plain to the bytes of b.
func (w *Writer) encode(buf *buffers, b *Batch) error {
	buf.plain = buffer.Grow(buf.plain[:0], 2*pieceSize)
	if w.packer != nil {
		return w.packer.appendBatch(buf, b, w.digits)
	}
	for i := range b.Rows {
		if err := buf.appendLines(&b.Rows[i], b.Cols, w.digits); err != nil {
			return err
		}
	}
	return nil
}

// Close ends the stream, which is not whole without it. Call it only if the Pass
// succeeded, so that a packed stream that was cut short is refused when it is read.
// It does not close the io.Writer. A second call does nothing.
func (w *Writer) Close() error {
	if w.closed {
		return nil
	}
	w.closed = true
	if w.packer != nil {
		if _, err := w.out.Write(w.packer.appendEnd(nil)); err != nil {
			return err
		}
	}
	return w.out.Close()
}
