package triplet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/parallel"
)

// Options say how to read. The zero value reads counts, grouped by row.
type Options struct {
	Transpose bool
	// Reals admits any finite value and keeps zeros, as a stream of residuals needs.
	Reals bool
	// Live hands out a row as soon as the next one starts, for input that trickles.
	Live bool
	// FeatureType picks the features of a 10x directory; "all" keeps every type.
	FeatureType string

	// Loose reads entries in any order, as dm-convert does: each run of lines is
	// a Row of its own, and repeats are not summed. It also admits the long
	// layouts of other programs, and puts their samples in the rows.
	Loose bool
	// Fields, if set, numbers the row, column and value fields from 1.
	Fields [3]int

	// Note receives remarks for the user, such as a skipped header.
	Note func(string)
	// Remark, if set, receives them instead, as values that can be wrapped or returned.
	Remark func(error)
	// Watch sees each file that is opened and returns the reader to use.
	Watch func(*os.File) (io.Reader, error)
}

// picksFields reports whether Fields is set.
func (o *Options) picksFields() bool { return o.Fields != [3]int{} }

func (o *Options) check() error {
	if !o.picksFields() {
		return nil
	}
	sorted := slices.Sorted(slices.Values(o.Fields[:]))
	if sorted[0] < 1 || len(slices.Compact(sorted)) < len(o.Fields) {
		return fmt.Errorf("the option Fields is %v; give three different field numbers, counted from 1", o.Fields)
	}
	return nil
}

func (o *Options) remark(remark error) {
	switch {
	case o.Remark != nil:
		o.Remark(remark)
	case o.Note != nil:
		o.Note(remark.Error())
	}
}

// A source is one file of a stream.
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
	opts    Options
	paths   []string // still to open
	namedAs string   // the path that stands for the current file, if it came with names

	// mu is held to change the fields below, and to read them from outside Each.
	mu    sync.Mutex
	state streamState
	file  *fileio.Input
	src   source

	cols    label.Dict
	gate    parallel.Gate
	seen    seenRows
	held    Row // the last row so far, which the next piece may continue
	workers []*worker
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
	s, err := newStream(paths, opts)
	if err != nil {
		return nil, err
	}
	if err := s.openNext(); err != nil {
		return nil, err
	}
	return s, nil
}

// NewStream returns the stream of r, which messages call name, and then of the files at
// more. The stream reads ahead in r, and never closes it.
func NewStream(name string, r io.Reader, more []string, opts Options) (*Stream, error) {
	if r == nil {
		return nil, errNoReader
	}
	s, err := newStream(more, opts)
	if err != nil {
		return nil, err
	}
	file, err := fileio.NewInput(name, r)
	if err != nil {
		return nil, err
	}
	if err := s.start(file, nil); err != nil {
		return nil, err
	}
	return s, nil
}

func newStream(paths []string, opts Options) (*Stream, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	return &Stream{opts: opts, paths: slices.Clone(paths), state: unread}, nil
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
	if s == nil {
		return nil
	}
	s.mu.Lock()
	s.state = closed
	file := s.file
	s.mu.Unlock()
	if file != nil {
		file.Close()
	}
	return nil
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

// openNext starts on the first of the paths that are left.
func (s *Stream) openNext() error {
	path := s.paths[0]
	s.paths = s.paths[1:]
	names, err := fileio.FindNamedMatrix(path, s.opts.Loose)
	if err != nil {
		return err
	}
	s.namedAs = ""
	if names != nil {
		s.namedAs = path
		path = names.Matrix
	}
	file, err := fileio.Open(path, s.opts.Watch)
	if err != nil {
		return err
	}
	return s.start(file, names)
}

// start makes file the current one, or closes it. names may be nil.
func (s *Stream) start(file *fileio.Input, names *fileio.NamedMatrix) error {
	src, err := s.openSource(file, names)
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
func (s *Stream) openSource(file *fileio.Input, names *fileio.NamedMatrix) (source, error) {
	if names != nil && file.Kind != fileio.MatrixMarket {
		return nil, fmt.Errorf("%s:1: no %%%%MatrixMarket line; the matrix is damaged or of another format", file.Name)
	}
	const (
		notCounts   = "%s:1: this is %s, not counts"
		notTriplets = "%s:1: this is %s, not triplets"
	)
	switch file.Kind {
	case fileio.MatrixMarket:
		return openMarket(s, file, names)
	case fileio.Text:
		return openText(s, file)
	case fileio.Packed:
		return &packedSource{stream: s, file: file}, nil
	case fileio.Stats:
		return nil, advice.Errorf(advice.ReadAsStats, notCounts, file.Name, file.Kind)
	case fileio.Model:
		return nil, advice.Errorf(advice.ReadAsModel, notCounts, file.Name, file.Kind)
	case fileio.Binary:
		return nil, advice.Errorf(advice.ConvertBinary, notTriplets, file.Name, file.Kind)
	default:
		return nil, advice.Errorf(advice.ConvertFile, notTriplets, file.Name, file.Kind).On(file.Name)
	}
}

// A worker is one goroutine's share of a stream.
type worker struct {
	piece
	batch   Batch
	carried Row // the buffers of a row that earlier pieces began
	summer  buffer.RepeatSummer
	work    Worker
}

// Each reads the whole stream and closes it, whether or not it succeeds. It is a [Pass]
// that can be run only once: a second call, or one after Close, is an error.
//
// newWorker is called once for each goroutine, so the Worker that it returns may keep
// buffers of its own. The error is the first in stream order, from the input or a Worker.
func (s *Stream) Each(newWorker func() Worker) error {
	if err := s.claim(); err != nil {
		return err
	}
	defer s.Close()
	if newWorker == nil {
		return errNoWorker
	}
	for range parallel.Workers() {
		work := newWorker()
		if work == nil {
			return errNoWorker
		}
		s.workers = append(s.workers, &worker{work: work})
	}
	for {
		err := s.eachOfFile()
		s.file.Close()
		if err != nil {
			return err
		}
		if len(s.paths) == 0 {
			break
		}
		if err := s.openNext(); err != nil {
			return err
		}
	}
	w := s.workers[0]
	w.batch = Batch{Cols: (*Labels)(s.cols.List())}
	if s.held.Key != "" {
		w.batch.Rows = []Row{s.held}
	}
	return s.deliver(w)
}

func (s *Stream) eachOfFile() error {
	src := s.src
	err := parallel.Map(func(id int) parallel.Worker {
		w := s.workers[id]
		return parallel.Worker{
			Take: func() error { w.reset(); return src.read(&w.piece) },
			Work: func(turn parallel.Turn) error {
				src.decode(&w.piece)
				w.batch = Batch{Rows: w.rows(&s.file.Name), turn: turn}
				if err := turn.Do(&s.gate, func() error { return s.admit(w) }); err != nil {
					return err
				}
				return s.deliver(w)
			},
		}
	})
	if err != nil {
		return err
	}
	return src.end()
}

// admit does what depends on the pieces before: new columns, line numbers, rows
// that go on across pieces, and rows that come back.
func (s *Stream) admit(w *worker) error {
	failure := s.src.settle(&w.piece)
	b := &w.batch
	b.Cols, b.Declared = (*Labels)(s.cols.List()), w.declared
	for i := range b.Rows {
		b.Rows[i].line += w.linesBefore
	}
	if s.opts.Loose || len(b.Rows) == 0 {
		return failure
	}

	first := &b.Rows[0]
	continues := first.Key == s.held.Key
	for i := range b.Rows {
		if row := &b.Rows[i]; (i > 0 || !continues) && !s.seen.add(row.Key) {
			return row.Wrap(s.cameBack())
		}
	}
	if continues {
		s.held.Cols, s.held.Values = append(s.held.Cols, first.Cols...), append(s.held.Values, first.Values...)
		if b.Rows = b.Rows[1:]; len(b.Rows) == 0 {
			return failure
		}
	}

	// Hold the last row back, and put the one held so far in front.
	last := b.Rows[len(b.Rows)-1]
	last.Key = strings.Clone(last.Key)
	last.Cols, last.Values = append(w.carried.Cols[:0], last.Cols...), append(w.carried.Values[:0], last.Values...)
	w.carried, s.held = s.held, last
	copy(b.Rows[1:], b.Rows)
	if b.Rows[0] = w.carried; w.carried.Key == "" {
		b.Rows = b.Rows[1:]
	}
	return failure
}

func (s *Stream) cameBack() error {
	cure := advice.RegroupOrTranspose
	switch {
	case s.opts.Transpose:
		cure = advice.RegroupTransposed
	case s.namedAs != "" || s.file.Kind == fileio.Packed:
		cure = advice.Regroup // the orientation is known
	}
	err := advice.Errorf(cure, "it came back after other rows, but the lines of a row must be adjacent")
	return err.On(cmp.Or(s.namedAs, s.file.Name))
}

func (s *Stream) deliver(w *worker) error {
	if b := &w.batch; !s.opts.Loose {
		kept := b.Rows[:0]
		for i := range b.Rows {
			row := &b.Rows[i]
			n, err := w.summer.Sum(row.Cols, row.Values, b.Cols.Len())
			if err != nil {
				return row.Wrap(err)
			}
			if row.Cols, row.Values = row.Cols[:n], row.Values[:n]; n > 0 {
				kept = append(kept, *row)
			}
		}
		b.Rows = kept
	}
	return w.work(&w.batch)
}
