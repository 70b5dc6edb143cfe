package triplet

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/parallel"
)

// A source is one file of a stream, which it hands out as pieces.
type source interface {
	read(*piece) error   // loads the next piece or returns io.EOF; one at a time
	decode(*piece)       // turns it into entries; in parallel
	settle(*piece) error // finishes what depends on earlier pieces; in order
	end() error          // checks that nothing is missing
	describe() string
}

// A Stream reads files as one sequence of rows. It can be read once, by [Stream.Each],
// which closes it. A Stream that might not be read must be closed with [Stream.Close].
type Stream struct {
	opts Options
	next []fileio.Opener // the files still to open

	// mu is held to change the fields below, and to read them from outside Each.
	mu    sync.Mutex
	state streamState
	file  *fileio.Input
	src   source

	cols label.Dict
	gate parallel.Gate // guards the settling of pieces, and so the fields below
	seen seenRows
	held Row // the last row so far, which the next piece may continue
}

type streamState int

const (
	unopened streamState = iota // the zero Stream
	unread
	reading
	closed
)

var (
	errUnopened = errors.New("the stream is not open; make it with Open or NewStream, and check their error")
	errSpent    = errors.New("the stream has been read or closed; " +
		"open it again, or use normalize.Files for rows that can be read many times")
	errNoReader = errors.New("the reader is nil; give NewStream one, or use Open")
	errNoWorker = errors.New("the Worker is nil; give Each a function that returns one")
)

// Open returns the stream of the files or 10x directories at paths, one after another.
// "-", or no path at all, is standard input. Open reads the first lines of the first
// file; each of the others is opened when its turn comes.
func Open(paths []string, opts Options) (*Stream, error) {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	return OpenFiles(openers(paths, opts), opts)
}

// NewStream returns the stream of r, which messages call name, and then of the files at
// more. The stream reads ahead in r, and never closes it.
func NewStream(name string, r io.Reader, more []string, opts Options) (*Stream, error) {
	if r == nil {
		return nil, errNoReader
	}
	first := func() (*fileio.Input, error) { return fileio.NewInput(name, r) }
	return OpenFiles(append([]fileio.Opener{first}, openers(more, opts)...), opts)
}

// OpenFiles is for dmkit's commands, which have classified their files already. Other programs use [Open].
func OpenFiles(files []fileio.Opener, opts Options) (*Stream, error) {
	if len(files) == 0 {
		return nil, errNoReader
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	s := &Stream{opts: opts, next: files, state: unread}
	if err := s.openNext(); err != nil {
		return nil, err
	}
	return s, nil
}

func openers(paths []string, opts Options) []fileio.Opener {
	var files []fileio.Opener
	for _, path := range paths {
		files = append(files, func() (*fileio.Input, error) {
			names, err := fileio.FindNamedMatrix(path, opts.Loose)
			switch {
			case err != nil:
				return nil, err
			case names != nil:
				return names.Open(opts.Watch)
			}
			return fileio.Open(path, opts.Watch)
		})
	}
	return files
}

// Describe names the format and orientation of the file that was opened last, in words
// for a message. It returns "" for a stream that failed to open.
func (s *Stream) Describe() string {
	if s == nil {
		return ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.src == nil {
		return ""
	}
	return s.src.describe()
}

// Close releases the stream's file and decoders. It may be called any number of times,
// from any goroutine, and on the nil Stream of a failed [Open]. A running [Stream.Each]
// fails when it next needs input. The error is always nil.
//
// Close never waits for a stalled pipe: what a read of one holds is released in the
// background, when that read returns.
func (s *Stream) Close() error {
	if s != nil {
		s.release()
	}
	return nil
}

func (s *Stream) release() {
	s.mu.Lock()
	s.state = closed
	file := s.file
	s.mu.Unlock()
	if file != nil {
		file.Close()
	}
}

// claim grants the one reading of the stream.
func (s *Stream) claim() error {
	if s == nil {
		return errUnopened
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch s.state {
	case unopened:
		return errUnopened
	case unread:
		s.state = reading
		return nil
	default:
		return errSpent
	}
}

func (s *Stream) notef(format string, args ...any) { s.opts.remark(fmt.Errorf(format, args...)) }

// openNext makes the first of the files that are left the current one.
func (s *Stream) openNext() error {
	file, err := s.next[0]()
	s.next = s.next[1:]
	if err != nil {
		return err
	}
	src, err := s.openSource(file)
	if err != nil {
		file.Close()
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == closed {
		file.Close()
		return errSpent
	}
	s.file = file
	s.src = src
	return nil
}

// openSource picks the reader for the kind of file.
func (s *Stream) openSource(file *fileio.Input) (source, error) {
	if file.Names != nil && file.Kind != fileio.MatrixMarket {
		return nil, fmt.Errorf("%s:1: no %%%%MatrixMarket line; the matrix is damaged or of another format", file.Name)
	}
	const (
		notCounts   = "%s:1: this is %s, not counts"
		notTriplets = "%s:1: this is %s, not triplets"
	)
	switch file.Kind {
	case fileio.MatrixMarket:
		if s.opts.Fields != [3]int{1, 2, 3} { // which the format lays down anyway
			s.opts.use(advice.OptionFields)
		}
		return openMarket(s, file, file.Names)
	case fileio.Text:
		s.opts.use(advice.OptionFields)
		return openText(s, file)
	case fileio.Packed:
		return &packedSource{stream: s, file: file}, nil
	case fileio.Stats:
		return nil, advice.Errorf(advice.ReadAsStats, notCounts, file.Name, file.Kind)
	case fileio.Model:
		return nil, advice.Errorf(advice.ReadAsModel, notCounts, file.Name, file.Kind)
	case fileio.Basis:
		return nil, advice.Errorf(advice.ProjectOnBasis, notCounts, file.Name, file.Kind)
	case fileio.Tar:
		return nil, fmt.Errorf(notCounts+"; unpack it with tar -xf, and name the directory of the matrix",
			file.Name, file.Kind)
	case fileio.Binary:
		return nil, advice.Errorf(advice.ConvertBinary, notTriplets, file.Name, file.Kind)
	default:
		return nil, advice.Errorf(advice.ConvertFile, notTriplets, file.Name, file.Kind).On(file.Name)
	}
}
