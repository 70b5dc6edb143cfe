package parquet

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	pq "github.com/parquet-go/parquet-go"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// groupSize is the number of entries in a row group, which bounds the memory.
const groupSize = 1 << 19

// An entry is a row of the long table.
type entry[V int64 | float64] struct {
	Sample  string `parquet:"sample,dict"`
	Feature string `parquet:"feature,dict"`
	Value   V      `parquet:"value"`
}

// A spooledRow is the entries of one sample.
type spooledRow struct {
	Key    string
	Cols   []uint32
	Values []float64
}

// A Writer writes a stream as a long table. The values are integers if all are counts,
// which shows only at the end, so the rows wait in a spool.
type Writer struct {
	out      io.Writer
	spool    *fileio.File
	buffered *bufio.Writer
	encoder  *gob.Encoder
	gate     triplet.Gate
	cols     *triplet.Labels
	rows     int64
	hasReals bool
}

// NewWriter returns a Writer to out. tempDir is "" for the default.
func NewWriter(out io.Writer, tempDir string) (*Writer, error) {
	spool, err := fileio.Scratch(tempDir)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewWriter(spool)
	return &Writer{out: out, spool: spool, buffered: buffered, encoder: gob.NewEncoder(buffered)}, nil
}

// Write takes a batch. Workers may call it at the same time.
func (w *Writer) Write(b *triplet.Batch) error {
	return b.InOrder(&w.gate, func() error {
		for _, row := range b.Rows {
			w.cols = b.Cols // each batch's list extends those before it
			w.rows++
			for _, v := range row.Values {
				w.hasReals = w.hasReals || !textio.IsCount(v)
			}
			if err := w.encoder.Encode(spooledRow{row.Key, row.Cols, row.Values}); err != nil {
				return err
			}
		}
		return nil
	})
}

// Close writes the table.
func (w *Writer) Close() error {
	defer w.spool.Discard()
	if err := w.buffered.Flush(); err != nil {
		return err
	}
	if w.hasReals {
		return writeEntries[float64](w)
	}
	return writeEntries[int64](w)
}

func writeEntries[V int64 | float64](w *Writer) error {
	table := pq.NewGenericWriter[entry[V]](w.out, pq.Compression(&pq.Zstd), pq.MaxRowsPerRowGroup(groupSize))
	decoder := gob.NewDecoder(io.NewSectionReader(w.spool, 0, math.MaxInt64))
	var entries []entry[V]
	for range w.rows {
		var row spooledRow
		if err := decoder.Decode(&row); err != nil {
			return err
		}
		entries = entries[:0]
		for i, col := range row.Cols {
			if !utf8.ValidString(row.Key) || !utf8.ValidString(w.cols.Key(col)) {
				return fmt.Errorf("row %.60q, column %.60q: Parquet needs UTF-8 keys; recode the input with iconv",
					row.Key, w.cols.Key(col))
			}
			entries = append(entries, entry[V]{row.Key, w.cols.Key(col), V(row.Values[i])})
		}
		if _, err := table.Write(entries); err != nil {
			return err
		}
	}
	return table.Close()
}
