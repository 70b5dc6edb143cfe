package container

import (
	"io"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// The size of a slab, in values. A chunk that lies across the border of two slabs is
// decompressed twice, so a slab spans several, as far as the bounds allow.
const (
	chunksPerSlab = 4
	smallestSlab  = 2 * triplet.BatchEntries
	largestSlab   = 1 << 19 // 4 MiB of values for each worker
)

// pass is a [triplet.Pass]. It cuts the matrix into slabs, which are runs of whole rows,
// and decodes them in parallel.
func (s *stored) pass(newWorker func() triplet.Worker) error {
	c := &slabCutter{
		stored:      s,
		size:        min(max(chunksPerSlab*s.data.ChunkLen(), smallestSlab), largestSlab),
		denseReader: s.data.NewReader(),
		advance:     s.in.Opts.Progress().Begin(s.in.Name, int64(s.height())),
	}
	return triplet.Generate(func() (take, work triplet.Worker) {
		w := s.newSlab()
		handOn := newWorker()
		take = func(b *triplet.Batch) error { return c.take(w, b) }
		work = func(b *triplet.Batch) error {
			if err := w.decode(b); err != nil {
				return s.in.Wrap(err)
			}
			return handOn(b)
		}
		return take, work
	})
}

// A slabCutter deals out the rows, to one worker at a time.
type slabCutter struct {
	*stored
	size int64 // a slab ends with the row that brings it to this many values
	// The chunks of a dense matrix form bands that are taller than a slab. So one reader
	// reads the values for all workers, and decompresses each band once.
	denseReader *hdf5.Reader
	advance     func(rows int64)

	next    int // the first row that no slab has had
	started bool
}

// take gives w the next rows. The first batch declares the shape, so even a matrix without rows has one.
func (c *slabCutter) take(w *slab, b *triplet.Batch) error {
	if c.started && c.next == c.height() {
		return io.EOF
	}
	if !c.started {
		b.Declared = c.shape()
		c.started = true
	}
	b.Cols = c.cols.Labels()

	w.lo = c.next
	first := c.start(w.lo)
	for c.next < c.height() && c.start(c.next)-first < c.size {
		c.next++
	}
	w.hi = c.next
	c.advance(int64(w.hi - w.lo))

	w.values = buffer.Resize(w.values, int(c.start(w.hi)-first))
	if c.isDense() {
		return c.in.Wrap(c.denseReader.Numbers(w.values, first))
	}
	return nil
}

// A slab is one worker's run of rows. The rows of its batch point into its buffers.
type slab struct {
	*stored
	lo, hi                  int          // the rows from lo up to hi
	dataReader, indexReader *hdf5.Reader // nil for a dense matrix

	values []float64
	// positions has the column in the file of each value; if dense, of each value of one row.
	positions []uint32
	colIDs    []uint32 // of each value that is kept
	built     []triplet.Row
	summer    buffer.RepeatSummer
}

func (s *stored) newSlab() *slab {
	w := &slab{stored: s}
	if !s.isDense() {
		w.dataReader = s.data.NewReader()
		w.indexReader = s.indices.NewReader()
	}
	return w
}

// decode sets the rows of b to those of the slab that have entries.
func (w *slab) decode(b *triplet.Batch) error {
	if err := w.load(); err != nil {
		return err
	}
	first := w.start(w.lo)
	names := w.rows.Names.List()
	w.colIDs = buffer.Resize(w.colIDs, len(w.values))
	w.built = w.built[:0]
	for i := w.lo; i < w.hi; i++ {
		id := w.rows.IDs[i]
		if id == source.LeftOut {
			continue
		}
		lo, hi := w.start(i)-first, w.start(i+1)-first
		row := triplet.Row{Key: names.Key(id), Cols: w.colIDs[lo:hi], Values: w.values[lo:hi]}
		positions := w.positions
		if !w.isDense() {
			positions = positions[lo:hi]
		}
		if err := w.decodeRow(&row, positions, b.Cols.Len()); err != nil {
			return row.Wrap(err)
		}
		if len(row.Cols) > 0 {
			w.built = append(w.built, row)
		}
	}
	b.Rows = w.built
	return nil
}

// load fills positions, and values unless the cutter has read them.
func (w *slab) load() error {
	if w.isDense() {
		for j := len(w.positions); j < w.width(); j++ {
			w.positions = append(w.positions, uint32(j))
		}
		return nil
	}
	first := w.start(w.lo)
	if err := w.dataReader.Numbers(w.values, first); err != nil {
		return err
	}
	w.positions = buffer.Resize(w.positions, len(w.values))
	return w.indexReader.Indices(w.positions, first)
}

// decodeRow shortens a row to the nonzeros that are wanted, with the repeats of a column summed.
func (w *slab) decodeRow(row *triplet.Row, positions []uint32, distinctCols int) error {
	if isPlainRow(row, positions, w.cols.IDs) {
		return nil
	}
	kept, err := w.keepNonzeros(row, positions)
	if err != nil {
		return err
	}
	kept, err = w.summer.Sum(row.Cols[:kept], row.Values[:kept], distinctCols)
	if err != nil {
		return err
	}
	row.Cols = row.Cols[:kept]
	row.Values = row.Values[:kept]
	return nil
}

// isPlainRow reports whether a row is as most are: counts above 0, in ascending columns that are all wanted.
// If so, it has set the IDs of those columns.
func isPlainRow(row *triplet.Row, positions, ids []uint32) bool {
	cols, values := row.Cols[:len(positions)], row.Values[:len(positions)]
	previous := int64(-1)
	for j, position := range positions {
		whole := int64(values[j])
		if int(position) >= len(ids) || float64(whole) != values[j] || uint64(whole-1) >= textio.MaxCount {
			return false
		}
		id := ids[position]
		if int64(id) <= previous {
			return false
		}
		cols[j] = id
		previous = int64(id)
	}
	return previous != source.LeftOut
}

// keepNonzeros checks a row's values, moves the nonzeros that are wanted to the front with
// the IDs of their columns, and returns their number.
//
// The loop runs for every value of a dense matrix. So the slices are in locals, and a count passes without a call.
func (w *slab) keepNonzeros(row *triplet.Row, positions []uint32) (int, error) {
	ids := w.cols.IDs
	cols := row.Cols
	values := row.Values
	kept := 0
	for j, v := range values {
		position := positions[j]
		if int(position) >= len(ids) {
			return 0, hdf5.ErrDamaged
		}
		if v == 0 || ids[position] == source.LeftOut {
			continue
		}
		whole := int64(v)
		if float64(whole) != v || uint64(whole) > textio.MaxCount {
			if err := w.in.CheckValue(v); err != nil {
				return 0, w.explainValue(err)
			}
		}
		cols[kept] = ids[position]
		values[kept] = v
		kept++
	}
	return kept, nil
}
