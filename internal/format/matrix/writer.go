// Package matrix writes a stream as a matrix of known shape: Matrix Market, SciPy's
// npz, AnnData, or a dense table. These formats start with their size, so the entries
// wait in a temporary file until the stream has ended.
package matrix

import (
	"fmt"
	"io"
	"math"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/h5ad"
	"dmkit/pkg/triplet"
)

// The formats.
const (
	Market  = "mtx"
	NumPy   = "npz"
	AnnData = "h5ad"
	Wide    = "wide"
)

// Options say what to write, and where.
type Options struct {
	Format      string
	Compression string // "zst", "gz" or ""; NumPy and AnnData have none
	Digits      int    // significant ones, of a value that is no count

	Name string // of Out, for messages
	Out  io.Writer
	// WriteNames, if not nil, gets the keys once their order is known.
	WriteNames func(rows, cols *Order) error
	// Metadata is called for AnnData, once the stream has ended.
	Metadata func() (h5ad.Metadata, error)

	// Into, if not nil, is the AnnData file that gets the matrix as a layer.
	Into *h5ad.Target
	// Like, if not nil, replaces what the stream declares, and admits no other key.
	Like     []triplet.Shape
	LikeName string // for messages

	TempDir string // "" for the default
	Notes   advice.Notes
}

// A Writer takes the batches of a stream whose rows are whole.
type Writer struct {
	opts    Options
	gate    triplet.Gate
	spool   *fileio.File
	encoded []byte // the current batch, as it is spooled

	// What the stream has had so far.
	declared  []triplet.Shape
	rows      []spooledRow
	cols      *triplet.Labels
	used      []bool // by the stream's column
	entries   int64
	largest   float64 // absolute value
	nonCounts bool    // whether any value is no count

	// What arrange decides.
	rowOrder, colOrder *Order
	colPlaces          []uint32 // by the stream's column
}

// A spooledRow locates the entries of a row that has any.
type spooledRow struct {
	key          string
	start, count int64 // in the spool, in entries
	place        int64 // in the matrix
}

// NewWriter returns a Writer, which writes nothing until Close.
func NewWriter(opts Options) (*Writer, error) {
	spool, err := fileio.Scratch(opts.TempDir)
	if err != nil {
		return nil, err
	}
	return &Writer{opts: opts, spool: spool, declared: opts.Like}, nil
}

// Write spools a batch in its turn. It keeps nothing that points into the rows of b.
func (w *Writer) Write(b *triplet.Batch) error {
	return b.InOrder(&w.gate, func() error { return w.addBatch(b) })
}

func (w *Writer) addBatch(b *triplet.Batch) error {
	if b.Declared != (triplet.Shape{}) && w.opts.Like == nil {
		w.declared = append(w.declared, b.Declared)
	}
	w.cols = b.Cols
	w.used = buffer.Extend(w.used, b.Cols.Len())
	w.encoded = w.encoded[:0]
	for i := range b.Rows {
		w.addRow(&b.Rows[i])
	}
	_, err := w.spool.Write(w.encoded)
	return err
}

func (w *Writer) addRow(r *triplet.Row) {
	count := int64(len(r.Cols))
	if count == 0 {
		return
	}
	w.rows = append(w.rows, spooledRow{key: strings.Clone(r.Key), start: w.entries, count: count})
	w.entries += count

	encoded := buffer.Grow(w.encoded, entrySize*len(r.Cols))
	for j, col := range r.Cols {
		v := r.Values[j]
		encoded = appendSpooled(encoded, col, v)
		w.used[col] = true
		w.nonCounts = w.nonCounts || !textio.IsCount(v)
		if math.Abs(v) > w.largest {
			w.largest = math.Abs(v)
		}
	}
	w.encoded = encoded
}

// Close writes the matrix and its names.
func (w *Writer) Close() error {
	defer w.spool.Discard()
	if err := w.arrange(); err != nil {
		return fmt.Errorf("%s: %w", w.opts.Name, err)
	}
	if err := w.writeNames(); err != nil {
		return err
	}
	switch w.opts.Format {
	case Market:
		return w.writeMarket()
	case AnnData:
		return w.writeAnnData()
	case NumPy:
		return w.writeNumPy()
	}
	return w.writeWide()
}

func (w *Writer) writeNames() error {
	if w.opts.WriteNames == nil {
		return nil
	}
	return w.opts.WriteNames(w.rowOrder, w.colOrder)
}
