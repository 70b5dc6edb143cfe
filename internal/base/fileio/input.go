// Package fileio opens files as people save them, and writes files that leave nothing
// behind. An [Input] undoes compression, byte order marks, UTF-16 and CR line ends, all
// found by content. An [Output] appears whole or not at all.
package fileio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"dmkit/internal/base/textio"
)

// BOM is the UTF-8 byte order mark.
const BOM = "\xef\xbb\xbf"

const bufferSize = 64 << 10

// An Input reads decoded content, through a stack of layers that each undo one encoding.
// It must be closed.
type Input struct {
	*bufio.Reader // the top layer

	Name string // the path, or "stdin"
	Kind Kind

	source   source
	closer   io.Closer     // the file, if Open opened it
	decoders []*zstdReader // lowest first; no other layer holds more than memory
	layers   int           // of readers, the file itself included
	marked   bool          // a byte order mark was dropped
	closing  sync.Once
}

// A Watcher is told of each file that is opened, and may refuse it. It returns the reader
// to use, which lets it measure progress. That reader must wait for nothing but the file.
type Watcher func(f *os.File) (io.Reader, error)

// Open opens path, or standard input for "-". watch may be nil.
func Open(path string, watch Watcher) (*Input, error) {
	if path == "-" {
		return newFileInput("stdin", os.Stdin, watch)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, Cause(err))
	}
	f, err := newFileInput(path, file, watch)
	if err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	f.closer = file
	return f, nil
}

// NewInput decodes r. It waits for no more than the first line. Close does not close r.
func NewInput(name string, r io.Reader) (*Input, error) {
	return newInput(name, r, isRegularFile(r))
}

func newFileInput(name string, file *os.File, watch Watcher) (*Input, error) {
	if watch == nil {
		return NewInput(name, file)
	}
	watched, err := watch(file)
	if err != nil {
		return nil, err
	}
	return newInput(name, watched, isRegularFile(file))
}

func newInput(name string, r io.Reader, regular bool) (*Input, error) {
	f := &Input{Name: name, source: source{r: r, regular: regular}}
	f.push(&f.source)
	if err := f.decode(); err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", name, Cause(err))
	}
	return f, nil
}

// Close releases the decoders, and the file if [Open] opened one. Nothing was written, so
// nothing can fail. It may be called again, and during a Read on another goroutine.
//
// Close never waits for a pipe. If a read of one is under way, the decoders are released
// in the background when that read returns.
func (f *Input) Close() {
	f.closing.Do(func() {
		mayStall := f.source.cutOff()
		if f.closer != nil {
			_ = f.closer.Close()
		}
		if mayStall {
			go f.releaseDecoders()
		} else {
			f.releaseDecoders()
		}
	})
}

// releaseDecoders goes from the top down, since each decoder reads from the one below.
func (f *Input) releaseDecoders() {
	for _, decoder := range slices.Backward(f.decoders) {
		decoder.release()
	}
}

// Lines reads the rest of f by lines.
func (f *Input) Lines() *textio.Lines { return textio.NewLines(f.Name, f.Reader) }

// Cause strips the operation and the path from a file error.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// push makes r the layer that f reads from.
func (f *Input) push(r io.Reader) {
	f.Reader, f.layers = bufio.NewReaderSize(r, bufferSize), f.layers+1
}

// Head returns the bytes at hand without consuming them: at least the first
// line, if it fits the buffer.
func (f *Input) Head() ([]byte, error) {
	for want := 1; ; want = f.Buffered() + 1 {
		_, err := f.Peek(want)
		head, _ := f.Peek(f.Buffered())
		if err == io.EOF || errors.Is(err, bufio.ErrBufferFull) {
			return head, nil
		}
		if err != nil {
			return nil, err
		}
		// The longest magic number has eight bytes, and a CR may have its LF coming.
		end := bytes.IndexAny(head, "\r\n")
		if end >= 0 && (head[end] == '\n' || end+1 < len(head)) && (len(head) >= 8 || isASCII(head)) {
			return head, nil
		}
	}
}

func isASCII(b []byte) bool {
	return bytes.IndexFunc(b, func(r rune) bool { return r > '~' || r < '\t' }) < 0
}

func (f *Input) decode() error {
	const maxLayers = 8 // a file can be made to unpack to itself
	for range maxLayers {
		head, err := f.Head()
		if err != nil {
			return err
		}
		added, err := f.decompress(head)
		if err != nil {
			return err
		}
		if added {
			continue
		}
		if order, ok := utf16Order(head); ok {
			f.push(transform.NewReader(f.Reader, unicode.UTF16(order, unicode.UseBOM).NewDecoder()))
			continue
		}
		if bytes.HasPrefix(head, []byte(BOM)) {
			_, _ = f.Discard(len(BOM)) // they are buffered
			f.marked = true
			continue
		}
		f.Kind = kindOf(head)
		if cr := bytes.IndexAny(head, "\r\n"); f.Kind.IsText() && cr >= 0 && head[cr] == '\r' && !bytes.HasPrefix(head[cr:], []byte("\r\n")) {
			f.push(&crReader{r: f.Reader})
		}
		return nil
	}
	return errors.New("too many layers of compression; unpack it first")
}

// utf16Order recognizes UTF-16 by its mark, or by ASCII letters paired with NULs.
func utf16Order(head []byte) (order unicode.Endianness, ok bool) {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return unicode.LittleEndian, true
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.BigEndian, true
	case len(head) < 6:
		return order, false
	}
	even, odd := []byte{head[0], head[2], head[4]}, []byte{head[1], head[3], head[5]}
	if isASCII(even) && string(odd) == "\x00\x00\x00" {
		return unicode.LittleEndian, true
	}
	return unicode.BigEndian, isASCII(odd) && string(even) == "\x00\x00\x00"
}

// A crReader turns each CR and CRLF into an LF.
type crReader struct {
	r       io.Reader
	afterCR bool
}

func (c *crReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	kept := 0
	for _, b := range p[:n] {
		skip := c.afterCR && b == '\n'
		if c.afterCR = b == '\r'; c.afterCR {
			b = '\n'
		}
		if !skip {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}
