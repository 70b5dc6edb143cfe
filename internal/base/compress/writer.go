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

// A Writer writes frames of zstd, members of gzip, or plain bytes.
type Writer struct {
	w        io.Writer
	compress func(dst, plain []byte) []byte // nil for no compression
	scratch  []byte
	written  bool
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
		return &Writer{w: w, compress: func(dst, plain []byte) []byte {
			if frame, suits := appendLines(dst, plain); suits {
				return frame
			}
			return encoder.EncodeAll(plain, dst)
		}}, err
	}
	return nil, fmt.Errorf("unknown compression %q; use zst or gz", suffix)
}

// All Writers share the encoders, however many shards are written at once.
var zstdEncoder = sync.OnceValues(func() (*zstd.Encoder, error) {
	return zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithZeroFrames(true),
		zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(runtime.GOMAXPROCS(0)))
})

var gzipWriters = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, 2) // the level is valid
	return w
}}

func gzipMember(dst, plain []byte) []byte {
	buf := bytes.NewBuffer(dst)
	w, _ := gzipWriters.Get().(*gzip.Writer)
	defer gzipWriters.Put(w)
	w.Reset(buf)
	_, _ = w.Write(plain) // a bytes.Buffer does not fail
	_ = w.Close()
	return buf.Bytes()
}

// Frame compresses plain, using and keeping *scratch. It is safe for concurrent use.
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
	if err := w.WriteFrame(w.Frame(&w.scratch, plain)); err != nil {
		return 0, err
	}
	return len(plain), nil
}

// Close gives an empty output the one frame that makes it a valid file.
func (w *Writer) Close() error {
	if w.written || w.compress == nil {
		return nil
	}
	return w.WriteFrame(w.compress(nil, nil))
}
