package fileio

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// decompress returns a reader that unpacks r, or nil if head is not compressed.
func decompress(head []byte, r io.Reader) (io.Reader, error) {
	u := &unpacker{}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	skippable := len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18" // as pzstd begins
	var err error
	switch {
	case starts("\x28\xb5\x2f\xfd") || skippable:
		// The decoder's goroutines end with the input. It is never closed, since that
		// would block on a stalled pipe. The window admits --long=31.
		concurrency := 8
		if runtime.GOMAXPROCS(0) == 1 {
			concurrency = 1
		}
		u.format = "zstd"
		u.r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(concurrency), zstd.WithDecodeFramesConcurrently(2<<20),
			zstd.WithDecoderLowmem(false), zstd.WithDecoderMaxWindow(1<<31))
	case starts("\x1f\x8b"):
		u.format = "gzip"
		u.r, err = gzip.NewReader(r)
	case starts("BZh") && len(head) >= 10 && (string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90"):
		u.format, u.r = "bzip2", bzip2.NewReader(r)
	case starts("\xfd7zXZ\x00"):
		return nil, errors.New("xz compression is not read; pipe it through xz -dc")
	default:
		return nil, nil
	}
	if err != nil {
		return nil, u.explain(err)
	}
	return u, nil
}

// An unpacker words a decompressor's errors, and keeps them.
type unpacker struct {
	r      io.Reader
	format string
	err    error
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	if n, u.err = u.r.Read(p); u.err != nil && u.err != io.EOF {
		u.err = u.explain(u.err)
	}
	return n, u.err
}

func (u *unpacker) explain(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data are cut short; copy or make the file again", u.format)
	}
	return fmt.Errorf("the %s data are damaged (%w); copy or make the file again", u.format, err)
}
