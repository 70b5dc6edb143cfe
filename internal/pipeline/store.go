package pipeline

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// A RowStore keeps rows in a temporary file, from which any of them can be read in any order. The file
// takes 12 bytes an entry, and has no name. Memory holds the keys.
type RowStore struct {
	Keys   []string
	Totals []float64
	Cols   *triplet.Labels

	file *fileio.File
	ends []int64 // by row: the entries up to and with its own
}

// A stored entry is a column and a value.
const (
	colSize   = 4
	entrySize = colSize + 8
)

// StoreRows runs a pass into a new RowStore, which must be closed.
func StoreRows(pass triplet.Pass) (*RowStore, error) {
	file, err := fileio.Scratch("")
	if err != nil {
		return nil, err
	}
	s := &RowStore{file: file, Cols: triplet.NewLabels()}
	err = steps.MapReduce(pass, func() (triplet.Worker, func() error) {
		var batch *triplet.Batch
		var encoded []byte
		encode := func(b *triplet.Batch) error {
			batch = b
			encoded = encoded[:0]
			for _, row := range b.Rows {
				for i, col := range row.Cols {
					encoded = binary.LittleEndian.AppendUint32(encoded, col)
					encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(row.Values[i]))
				}
			}
			return nil
		}
		return encode, func() error { return s.add(batch, encoded) }
	})
	if err != nil {
		s.Close()
	}
	return s, err
}

func (s *RowStore) add(b *triplet.Batch, encoded []byte) error {
	if b.Cols.Len() > s.Cols.Len() {
		s.Cols = b.Cols
	}
	for _, row := range b.Rows {
		s.ends = append(s.ends, s.start(len(s.Keys))+int64(len(row.Cols)))
		s.Keys = append(s.Keys, strings.Clone(row.Key))
		s.Totals = append(s.Totals, floats.Sum(row.Values))
	}
	_, err := s.file.Write(encoded)
	return err
}

func (s *RowStore) start(row int) int64 {
	if row == 0 {
		return 0
	}
	return s.ends[row-1]
}

// Entries returns the number of those in a row.
func (s *RowStore) Entries(row int) int64 { return s.ends[row] - s.start(row) }

// Close frees the file.
func (s *RowStore) Close() { s.file.Discard() }

// A RowReader reads from a RowStore, for one goroutine.
type RowReader struct {
	Store   *RowStore
	encoded []byte
}

// Append adds the entries of a row to built, and does not end the row.
func (r *RowReader) Append(built *triplet.Builder, row int) error {
	start := r.Store.start(row)
	n := int(r.Store.Entries(row))
	r.encoded = buffer.Resize(r.encoded, n*entrySize)
	if _, err := r.Store.file.ReadAt(r.encoded, start*entrySize); err != nil {
		return fmt.Errorf("temporary file: %w", err)
	}
	at := len(built.Cols)
	built.Cols = buffer.Grow(built.Cols, n)[:at+n]
	built.Values = buffer.Grow(built.Values, n)[:at+n]
	cols, values := built.Cols[at:], built.Values[at:]
	for i := range cols {
		entry := r.encoded[i*entrySize:][:entrySize]
		cols[i] = binary.LittleEndian.Uint32(entry)
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(entry[colSize:]))
	}
	return nil
}

// Rows returns a Pass over some of the rows, which can be run many times.
func (s *RowStore) Rows(rows []int) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		rest := rows
		return triplet.Generate(func() (take, work triplet.Worker) {
			reader := RowReader{Store: s}
			deliver := newWorker()
			var built triplet.Builder
			var own []int
			take = func(*triplet.Batch) error {
				own, rest = s.cutBatch(rest)
				if len(own) == 0 {
					return io.EOF
				}
				return nil
			}
			work = func(b *triplet.Batch) error {
				built.Reset()
				for _, row := range own {
					if err := reader.Append(&built, row); err != nil {
						return err
					}
					built.EndRow(s.Keys[row])
				}
				b.Rows = built.Rows()
				b.Cols = s.Cols
				return deliver(b)
			}
			return take, work
		})
	}
}

func (s *RowStore) cutBatch(rows []int) (batch, rest []int) {
	var entries int64
	n := 0
	for ; n < len(rows) && entries < triplet.BatchEntries; n++ {
		entries += s.Entries(rows[n])
	}
	return rows[:n], rows[n:]
}
