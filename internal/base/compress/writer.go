// Package compress compresses output as a series of independent frames, so that
// all cores can make them and the bytes do not depend on how many there are.
package compress

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Both formats are set for speed rather than size.
const (
	gzipLevel  = 2
	zstdWindow = 1 << 20
)

// A Writer writes frames of zstd, members of gzip, or plain bytes.
type Writer struct {
	w        io.Writer
	compress func(dst, plain []byte) []byte // nil for no compression
	scratch  []byte                         // for Write
	written  bool                           // there is a frame in w
}

// NewWriter compresses by the given suffix: "zst", "gz", or "" for not at all.
func NewWriter(w io.Writer, suffix string) (*Writer, error) {
	switch suffix {
	case "":
		return &Writer{w: w}, nil
	case "gz":
		return &Writer{w: w, compress: gzipMember}, nil
	case "zst":
		encoder, err := zstdEncoder()
		compress := func(dst, plain []byte) []byte { return zstdFrame(encoder, dst, plain) }
		return &Writer{w: w, compress: compress}, err
	}
	return nil, fmt.Errorf("unknown compression %q; use zst or gz", suffix)
}

// All Writers share the encoders, however many shards are written at once.
var zstdEncoder = sync.OnceValues(func() (*zstd.Encoder, error) {
	return zstd.NewWriter(nil,
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithZeroFrames(true), // for Close
		zstd.WithWindowSize(zstdWindow),
		zstd.WithEncoderConcurrency(runtime.GOMAXPROCS(0)))
})

// zstdFrame appends plain as a frame. It leaves to encoder what does not suit a lineCoder.
func zstdFrame(encoder *zstd.Encoder, dst, plain []byte) []byte {
	frame, suits := appendLines(dst, plain)
	if suits {
		return frame
	}
	return encoder.EncodeAll(plain, dst)
}

var gzipWriters = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzipLevel) // the level is valid
	return w
}}

// gzipMember appends plain as a gzip file. Several in a row are a gzip file too.
func gzipMember(dst, plain []byte) []byte {
	buf := bytes.NewBuffer(dst)
	w, _ := gzipWriters.Get().(*gzip.Writer)
	defer gzipWriters.Put(w)
	w.Reset(buf)
	_, _ = w.Write(plain) // a bytes.Buffer does not fail
	_ = w.Close()
	return buf.Bytes()
}

// Frame compresses plain. The result is plain itself, or lies in *scratch, which the caller
// keeps for its next call. Goroutines may call it at once, each with its own scratch.
func (w *Writer) Frame(scratch *[]byte, plain []byte) []byte {
	if w.compress == nil || len(plain) == 0 {
		return plain
	}
	*scratch = w.compress((*scratch)[:0], plain)
	return *scratch
}

// WriteFrame writes what Frame returned.
func (w *Writer) WriteFrame(frame []byte) error {
	if len(frame) == 0 {
		return nil
	}
	w.written = true
	_, err := w.w.Write(frame)
	return err
}

// Write writes plain as one frame.
func (w *Writer) Write(plain []byte) (int, error) {
	frame := w.Frame(&w.scratch, plain)
	if err := w.WriteFrame(frame); err != nil {
		return 0, err
	}
	return len(plain), nil
}

// Close gives an empty output the one frame that makes it a valid file. It does not
// close the underlying writer.
func (w *Writer) Close() error {
	if w.written || w.compress == nil {
		return nil
	}
	return w.WriteFrame(w.compress(nil, nil))
}
