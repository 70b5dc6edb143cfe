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
	// Names is nil unless the file is a matrix that was opened with the lists of its names.
	Names *NamedMatrix
	// TempDir is for the copies that Random and Converted make, "" for the default.
	TempDir string

	raw      rawReader
	closer   io.Closer         // the file, if Open opened it
	decoders []*zstdReader     // lowest first; no other layer holds more than memory
	layers   int               // of readers, the file itself included
	marked   bool              // a byte order mark was dropped
	stored   *io.SectionReader // what Random gives, once it was called
	owned    []func()          // release what was made of the content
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
	f := &Input{Name: name, raw: rawReader{r: r, regular: regular}}
	f.push(&f.raw)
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
		for _, release := range slices.Backward(f.owned) {
			release()
		}
		mayStall := f.raw.cutOff()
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
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

// push makes r the layer that f reads from.
func (f *Input) push(r io.Reader) {
	f.Reader = bufio.NewReaderSize(r, bufferSize)
	f.layers++
}

// Head returns the bytes at hand without consuming them: at least the first
// line, if it fits the buffer. They are valid until the next read.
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
		if isWholeHead(head) {
			return head, nil
		}
	}
}

// isWholeHead reports whether head is enough to tell the encoding and the line end.
// Waiting for any more would hold up input that trickles.
func isWholeHead(head []byte) bool {
	const longestMagic = 8 // a magic number may have a line end inside it
	end := bytes.IndexAny(head, "\r\n")
	if end < 0 {
		return false
	}
	if head[end] == '\r' && end+1 == len(head) {
		return false // its LF may be coming
	}
	return len(head) >= longestMagic || isASCII(head)
}

// decode adds layers until the content is plain, and sets its Kind.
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
		if hasPrefix(head, BOM) {
			_, _ = f.Discard(len(BOM)) // they are buffered
			f.marked = true
			continue
		}
		f.Kind = kindOf(head)
		if f.Kind.IsText() && endsLinesWithCR(head) {
			f.push(&crReader{r: f.Reader})
		}
		return nil
	}
	return errors.New("too many layers of compression; unpack it first")
}
