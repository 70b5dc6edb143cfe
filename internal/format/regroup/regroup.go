// Package regroup gathers the entries of each row, by an external merge sort.
package regroup

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"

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

type entry struct {
	row, col uint32
	value    float64
}

// Rows returns a Pass over the rows of pass, or over its columns if transpose is
// set, each whole and with its repeats summed. Rows come in order of first
// appearance, and so do the entries within them.
func Rows(pass triplet.Pass, transpose bool, opts Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		// Two buffers of 16-byte entries take a good half; the rest is for reading.
		s := &sorter{Options: opts, transpose: transpose, capacity: int(min(max(opts.Memory/60, 1024), 1<<28))}
		defer s.discard()
		if err := pass(s.newWorker); err != nil {
			return err
		}
		return s.merge(newWorker)
	}
}

type sorter struct {
	Options
	transpose bool
	capacity  int
	gate      triplet.Gate

	keys     label.Dict // of the input's rows
	cols     *triplet.Labels
	declared []triplet.Shape

	entries, spare []entry
	file           *fileio.File
	runs           []*io.SectionReader
	written        int64
}

func (s *sorter) discard() {
	if s.file != nil {
		s.file.Discard()
	}
}

func (s *sorter) newWorker() triplet.Worker {
	const unknown = math.MaxUint32
	var ids []uint32
	return func(b *triplet.Batch) error {
		known := s.keys.List()
		ids = buffer.Resize(ids, len(b.Rows))
		for i := range b.Rows {
			var ok bool
			if ids[i], ok = known.Find(b.Rows[i].Key); !ok {
				ids[i] = unknown
			}
		}
		return b.InOrder(&s.gate, func() (err error) {
			if s.cols = b.Cols; b.Declared != (triplet.Shape{}) {
				s.declared = append(s.declared, b.Declared)
			}
			for i := 0; i < len(ids) && err == nil; i++ {
				if ids[i] == unknown {
					ids[i], _ = s.keys.Add(b.Rows[i].Key)
				}
				err = s.add(ids[i], &b.Rows[i])
			}
			return err
		})
	}
}

func (s *sorter) add(id uint32, row *triplet.Row) error {
	for j, col := range row.Cols {
		if len(s.entries) == cap(s.entries) {
			if err := s.makeRoom(); err != nil {
				return err
			}
		}
		e := entry{id, col, row.Values[j]}
		if s.transpose {
			e.row, e.col = col, id
		}
		s.entries = append(s.entries, e)
	}
	return nil
}

// makeRoom starts with a small buffer, goes on to the full one, and from then on spills.
func (s *sorter) makeRoom() (err error) {
	if n := len(s.entries); n < s.capacity {
		size := s.capacity
		if n == 0 {
			size = min(size, 1<<18)
		}
		s.entries = append(make([]entry, 0, size), s.entries...)
		return nil
	}
	if s.file == nil {
		if s.file, err = fileio.Scratch(s.Dir); err != nil {
			return err
		}
	}
	size, err := s.writeRun(s.file)
	s.runs, s.written = append(s.runs, io.NewSectionReader(s.file, s.written, size)), s.written+size
	return err
}

// A run is a series of segments, in order of row. A segment is its row, its size in
// bytes, and up to segmentEntries of: a varint of the column, and a varint of one
// more than a count, or a 0 and the eight bytes of any other value.
const segmentEntries = 1 << 12

// writeRun sorts the buffer, writes it and empties it.
func (s *sorter) writeRun(w io.Writer) (size int64, err error) {
	s.entries, s.spare = buffer.RadixSort(s.entries, s.spare, func(e *entry) uint64 { return uint64(e.row) })
	var out []byte
	for rest := s.entries; len(rest) > 0 && err == nil; {
		row, start := rest[0].row, len(out)
		out = append(binary.LittleEndian.AppendUint32(out, row), 0, 0, 0, 0)
		for n := 0; len(rest) > 0 && rest[0].row == row && n < segmentEntries; n, rest = n+1, rest[1:] {
			out = binary.AppendUvarint(out, uint64(rest[0].col))
			if v := rest[0].value; v >= 0 && v < 1<<32 && v == float64(int64(v)) {
				out = binary.AppendUvarint(out, uint64(int64(v))+1)
			} else {
				out = binary.LittleEndian.AppendUint64(append(out, 0), math.Float64bits(v))
			}
		}
		binary.LittleEndian.PutUint32(out[start+4:], uint32(len(out)-start-8))
		if len(out) >= 1<<20 || len(rest) == 0 {
			_, err = w.Write(out)
			size, out = size+int64(len(out)), out[:0]
		}
	}
	s.entries = s.entries[:0]
	return size, err
}

// axes returns the names of the output's rows and columns.
func (s *sorter) axes() (rows, cols *triplet.Labels) {
	rows, cols = (*triplet.Labels)(s.keys.List()), cmp.Or(s.cols, triplet.NewLabels())
	if s.transpose {
		return cols, rows
	}
	return rows, cols
}
