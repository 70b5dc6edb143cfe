package fileio

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// decompress adds a layer that unpacks the content, if its head is that of a compressed file.
func (f *Input) decompress(head []byte) (added bool, err error) {
	u := &unpacker{}
	switch {
	case isZstd(head):
		u.format = "zstd"
		u.r, err = f.startZstd()
	case hasPrefix(head, "\x1f\x8b"):
		u.format = "gzip"
		u.r, err = gzip.NewReader(f.Reader)
	case isBzip2(head):
		u.format = "bzip2"
		u.r = bzip2.NewReader(f.Reader)
	case hasPrefix(head, "\xfd7zXZ\x00"):
		return false, errors.New("xz compression is not read; pipe it through xz -dc")
	default:
		return false, nil
	}
	if err != nil {
		return false, u.explain(err)
	}
	f.push(u)
	return true, nil
}

func hasPrefix(head []byte, magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }

// isZstd recognizes a frame of data, or a skippable frame, with which pzstd begins.
// The low four bits of the latter's magic number are free.
func isZstd(head []byte) bool {
	skippable := len(head) > 0 && head[0]&0xf0 == 0x50 && hasPrefix(head[1:], "\x2a\x4d\x18")
	return skippable || hasPrefix(head, "\x28\xb5\x2f\xfd")
}

// isBzip2 looks past "BZh" and the block size, since a text could begin with those too.
func isBzip2(head []byte) bool {
	const (
		headerSize = len("BZh9")
		blockMagic = "1AY&SY"
		endMagic   = "\x17rE8P\x90" // comes first in an empty file
	)
	if !hasPrefix(head, "BZh") || len(head) < headerSize {
		return false
	}
	return hasPrefix(head[headerSize:], blockMagic) || hasPrefix(head[headerSize:], endMagic)
}

// startZstd starts a decoder on the top layer, for Close to release.
func (f *Input) startZstd() (io.Reader, error) {
	const (
		largestConcurrentFrame = 2 << 20 // frames up to this size are decoded side by side
		largestWindow          = 1 << 31 // admits zstd --long=31
	)
	concurrency := 8
	if runtime.GOMAXPROCS(0) == 1 {
		concurrency = 1
	}
	decoder, err := zstd.NewReader(f.Reader,
		zstd.WithDecoderConcurrency(concurrency),
		zstd.WithDecodeFramesConcurrently(largestConcurrentFrame),
		zstd.WithDecoderLowmem(false),
		zstd.WithDecoderMaxWindow(largestWindow))
	if err != nil {
		return nil, err
	}
	z := &zstdReader{decoder: decoder}
	f.decoders = append(f.decoders, z)
	return z, nil
}

// A zstdReader keeps a decoder from being closed during a Read, which it does not allow.
type zstdReader struct {
	mu      sync.Mutex
	decoder *zstd.Decoder // nil once released
}

func (z *zstdReader) Read(p []byte) (int, error) {
	z.mu.Lock()
	defer z.mu.Unlock()
	if z.decoder == nil {
		return 0, errClosed
	}
	return z.decoder.Read(p)
}

// release ends the decoder's goroutines and frees its buffers. It blocks for as long as
// the decoder waits for its input.
func (z *zstdReader) release() {
	z.mu.Lock()
	defer z.mu.Unlock()
	z.decoder.Close()
	z.decoder = nil
}

// An unpacker words a decompressor's errors, and repeats the first on every later Read.
type unpacker struct {
	r      io.Reader
	format string
	err    error
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.r.Read(p)
	if err != nil && err != io.EOF {
		err = u.explain(err)
	}
	u.err = err
	return n, err
}

// explain blames the data for err, unless it comes from the file system.
func (u *unpacker) explain(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data are cut short; copy or make the file again", u.format)
	}
	return fmt.Errorf("the %s data are damaged (%w); copy or make the file again", u.format, err)
}
