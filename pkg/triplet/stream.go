package triplet

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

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

// A Stream reads files as one sequence of rows.
type Stream struct {
	opts    Options
	paths   []string // still to open
	namedAs string   // the path that stands for the current file, if it came with names
	file    *fileio.Input
	src     source

	cols    label.Dict
	gate    parallel.Gate
	seen    seenRows
	held    Row // the last row so far, which the next piece may continue
	workers []*worker
}

// Open reads the files or 10x directories at paths, with "-" for standard input.
func Open(paths []string, opts Options) (*Stream, error) {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	s := &Stream{opts: opts, paths: paths}
	return s, s.openNext()
}

// NewStream reads r, which messages call name, and then the files at more.
func NewStream(name string, r io.Reader, more []string, opts Options) (*Stream, error) {
	file, err := fileio.NewInput(name, r)
	if err != nil {
		return nil, err
	}
	s := &Stream{opts: opts, paths: more}
	return s, s.start(file, nil)
}

// Describe names the format and orientation of the file being read.
func (s *Stream) Describe() string { return s.src.describe() }

func (s *Stream) notef(format string, args ...any) { s.opts.remark(fmt.Errorf(format, args...)) }

func (s *Stream) openNext() error {
	path := s.paths[0]
	s.namedAs, s.paths = "", s.paths[1:]
	names, err := fileio.FindNamedMatrix(path, s.opts.Loose)
	if err != nil {
		return err
	}
	if names != nil {
		s.namedAs, path = path, names.Matrix
	}
	file, err := fileio.Open(path, s.opts.Watch)
	if err != nil {
		return err
	}
	return s.start(file, names)
}

func (s *Stream) start(file *fileio.Input, names *fileio.NamedMatrix) (err error) {
	s.file = file
	switch {
	case file.Kind == fileio.MatrixMarket:
		s.src, err = openMarket(s, names)
	case names != nil:
		err = fmt.Errorf("%s:1: no %%%%MatrixMarket line; the matrix is damaged or of another format", file.Name)
	case file.Kind == fileio.Text:
		s.src, err = openText(s)
	case file.Kind == fileio.Packed:
		s.src = &packedSource{stream: s, file: file}
	case file.Kind == fileio.Stats:
		err = advice.Errorf(advice.ReadAsStats, "%s:1: this is %s, not counts", file.Name, file.Kind)
	case file.Kind == fileio.Model:
		err = advice.Errorf(advice.ReadAsModel, "%s:1: this is %s, not counts", file.Name, file.Kind)
	case file.Kind == fileio.Binary:
		err = advice.Errorf(advice.ConvertBinary, "%s:1: this is %s, not triplets", file.Name, file.Kind)
	default:
		err = advice.Errorf(advice.ConvertFile, "%s:1: this is %s, not triplets", file.Name, file.Kind).On(file.Name)
	}
	if err != nil {
		file.Close()
	}
	return err
}

// A worker is one goroutine's share of a stream.
type worker struct {
	piece
	batch   Batch
	carried Row // the buffers of a row that earlier pieces began
	summer  buffer.RepeatSummer
	work    Worker
}

// Each reads the whole stream, once, and closes it. newWorker is called for each
// goroutine, so the Worker that it returns may keep buffers of its own. The error
// is the first in stream order.
func (s *Stream) Each(newWorker func() Worker) error {
	for range parallel.Workers() {
		s.workers = append(s.workers, &worker{work: newWorker()})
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
