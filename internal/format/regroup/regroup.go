// Package regroup gathers the entries of each row, by an external merge sort.
//
// Entries fill a buffer, which is sorted by row and written to a temporary file as a
// run. The runs are then merged in one pass. Both steps are stable, so no result depends
// on the memory or on the number of threads.
package regroup

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"runtime/debug"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/pkg/triplet"
)

// Options bound a sort.
type Options struct {
	// Memory is the cap in bytes. The names of the rows and columns come on top.
	Memory int64
	// Dir is for the temporary file, which takes about 4 bytes for each count.
	Dir string
}

const (
	// memoryPerEntry gives a good half of the memory to the two buffers of 16-byte entries
	// that the radix sort needs. The rest is for reading.
	memoryPerEntry = 60
	minCapacity    = 1 << 10
	maxCapacity    = 1 << 28
	// firstCapacity spares a small input the full buffer.
	firstCapacity = 1 << 18
)

// Rows returns a Pass over the rows of pass, or over its columns if transpose is
// set, each whole and with its repeats summed. Rows come in order of first appearance,
// and columns in that of their numbers. The entries within either come in order of
// first appearance. Declared shapes come first, each in a batch of its own.
func Rows(pass triplet.Pass, transpose bool, opts Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		s := &sorter{
			Options:   opts,
			transpose: transpose,
			capacity:  int(min(max(opts.Memory/memoryPerEntry, minCapacity), maxCapacity)),
		}
		defer s.discard()
		if err := pass(s.newWorker); err != nil {
			return err
		}
		m, err := s.finish()
		if err != nil {
			return err
		}
		return m.each(newWorker)
	}
}

// An entry has the row and the column that it will have in the output.
type entry struct {
	row, col uint32
	value    float64
}

// A sorter turns a stream into sorted runs.
type sorter struct {
	Options
	transpose bool
	capacity  int // of a run, in entries

	gate     triplet.Gate    // guards the rest, but for keys.List
	keys     label.Dict      // of the input's rows
	cols     *triplet.Labels // of the input; nil before the first batch
	declared []triplet.Shape // as the output has them

	entries  []entry
	spare    []entry      // for the radix sort
	file     *fileio.File // nil until the first spill
	fileSize int64
	runs     []io.Reader // oldest first
}

func (s *sorter) discard() {
	if s.file != nil {
		s.file.Discard()
	}
}

// unnumbered stands for the number of a row that no earlier batch is known to have.
const unnumbered = math.MaxUint32

// newWorker returns a Worker that looks up the rows' keys in parallel, and leaves only
// new keys and the copying to be done in order.
func (s *sorter) newWorker() triplet.Worker {
	var ids []uint32
	return func(b *triplet.Batch) error {
		known := s.keys.List()
		ids = buffer.Resize(ids, len(b.Rows))
		for i := range b.Rows {
			id, ok := known.Find(b.Rows[i].Key)
			if !ok {
				id = unnumbered
			}
			ids[i] = id
		}
		return b.InOrder(&s.gate, func() error { return s.addBatch(b, ids) })
	}
}

func (s *sorter) addBatch(b *triplet.Batch, ids []uint32) error {
	s.cols = b.Cols
	shape := b.Declared
	if s.transpose {
		shape.Rows, shape.Cols = shape.Cols, shape.Rows
	}
	if shape != (triplet.Shape{}) {
		s.declared = append(s.declared, shape)
	}
	for i, id := range ids {
		if id == unnumbered {
			id, _ = s.keys.Add(b.Rows[i].Key)
		}
		if err := s.addRow(id, &b.Rows[i]); err != nil {
			return err
		}
	}
	return nil
}

func (s *sorter) addRow(id uint32, row *triplet.Row) error {
	for j, col := range row.Cols {
		if len(s.entries) == cap(s.entries) {
			if err := s.makeRoom(); err != nil {
				return err
			}
		}
		e := entry{row: id, col: col, value: row.Values[j]}
		if s.transpose {
			e.row, e.col = e.col, e.row
		}
		s.entries = append(s.entries, e)
	}
	return nil
}

// makeRoom starts with a small buffer, goes on to the full one, and from then on spills.
func (s *sorter) makeRoom() error {
	switch {
	case len(s.entries) == 0:
		s.entries = make([]entry, 0, min(s.capacity, firstCapacity))
	case len(s.entries) < s.capacity:
		s.entries = append(make([]entry, 0, s.capacity), s.entries...)
	default:
		return s.spill()
	}
	return nil
}

// spill moves the buffer to the end of the temporary file, as a run.
func (s *sorter) spill() error {
	if s.file == nil {
		file, err := fileio.Scratch(s.Dir)
		if err != nil {
			return err
		}
		s.file = file
	}
	size, err := s.flush(s.file)
	if err != nil {
		return err
	}
	s.runs = append(s.runs, io.NewSectionReader(s.file, s.fileSize, size))
	s.fileSize += size
	return nil
}

// flush sorts the buffer, writes it as a run and empties it.
func (s *sorter) flush(w io.Writer) (size int64, err error) {
	s.entries, s.spare = buffer.RadixSort(s.entries, s.spare, func(e *entry) uint64 { return uint64(e.row) })
	size, err = writeRun(w, s.entries)
	s.entries = s.entries[:0]
	return size, err
}

// finish gives up the buffers, and returns the merger of all runs. The last stays in
// memory, so an input that fits needs no file.
func (s *sorter) finish() (*merger, error) {
	var last bytes.Buffer
	if _, err := s.flush(&last); err != nil {
		return nil, err
	}
	s.runs = append(s.runs, &last)
	s.entries = nil
	s.spare = nil
	if s.file != nil {
		debug.FreeOSMemory() // for the steps that follow, which may sort again
	}

	m := &merger{
		rows:     (*triplet.Labels)(s.keys.List()),
		cols:     cmp.Or(s.cols, triplet.NewLabels()),
		declared: s.declared,
	}
	if s.transpose {
		m.rows, m.cols = m.cols, m.rows
	}
	return m, m.open(s.runs, s.Memory)
}
