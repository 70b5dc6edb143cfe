package container

import (
	"cmp"
	"fmt"
	"io"

	"dmkit/internal/base/buffer"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// A stored matrix is one in an HDF5 file: compressed by rows, or dense.
type stored struct {
	*source.Input
	rows, cols *source.Axis
	data       *hdf5.Array
	// For a compressed one: the columns of the values, and where each row starts.
	indices *hdf5.Array
	starts  []int64
	// explain adds to the error of a value that is no count.
	explain func(error) error
}

func array(o *hdf5.Object, names ...string) (*hdf5.Array, error) {
	o, err := o.Get(names...)
	if err != nil {
		return nil, err
	}
	return o.Array()
}

// openStored takes a dataset as dense, and a group as compressed. Its rows and columns are named as stored.
func openStored(in *source.Input, o *hdf5.Object, rows, cols []string) (s *stored, err error) {
	s = &stored{Input: in, explain: func(err error) error { return err }}
	if s.rows, err = in.NewAxis(rows); err != nil {
		return nil, err
	}
	if s.cols, err = in.NewAxis(cols); err != nil {
		return nil, err
	}
	if o.IsGroup() {
		err = s.readIndex(o)
	} else if s.data, err = o.Array(); err == nil && (len(s.data.Shape) != 2 || s.data.Shape[0] != int64(len(rows)) || s.data.Shape[1] != int64(len(cols))) {
		err = mismatch(o)
	}
	in.Pass, in.Grouped = s.pass, !s.rows.Summed
	return s, err
}

func mismatch(o *hdf5.Object) error {
	return fmt.Errorf("/%s: the matrix does not fit its names or its index: %w", o.Path, hdf5.ErrDamaged)
}

func (s *stored) readIndex(o *hdf5.Object) error {
	pointers, err := array(o, "indptr")
	if err != nil {
		return err
	}
	if s.data, err = array(o, "data"); err != nil {
		return err
	}
	if s.indices, err = array(o, "indices"); err != nil {
		return err
	}
	starts := make([]float64, len(s.rows.IDs)+1)
	if pointers.Len() != int64(len(starts)) {
		return mismatch(o)
	}
	if err := pointers.NewReader().Numbers(starts, 0); err != nil {
		return err
	}
	var last float64
	for _, start := range starts {
		// Repeats are legal, but not so many that a row's length would be anything.
		if !(start >= last && start-last <= float64(16*len(s.cols.IDs)+1024)) {
			return mismatch(o)
		}
		s.starts, last = append(s.starts, int64(start)), start
	}
	if starts[0] != 0 || int64(last) != s.data.Len() || int64(last) != s.indices.Len() {
		return mismatch(o)
	}
	return nil
}

// describe sets the Input's format and shape.
func (s *stored) describe(format string, featuresFirst bool) {
	s.SetMatrix(format, featuresFirst)
	if s.Shape = s.shape(); s.Flip {
		s.Shape.Rows, s.Shape.Cols = s.Shape.Cols, s.Shape.Rows
	}
}

func (s *stored) shape() triplet.Shape {
	return triplet.Shape{Rows: s.rows.Declared(0), Cols: s.cols.Declared(0)}
}

// start returns the number of values before a row.
func (s *stored) start(row int) int64 {
	if s.starts == nil {
		return int64(row) * int64(len(s.cols.IDs))
	}
	return s.starts[row]
}

func (s *stored) pass(newWorker func() triplet.Worker) error {
	// Workers unpack the chunks at their borders twice, so give each several. A dense
	// matrix has tall bands of chunks instead, which one reader unpacks for all.
	size, shared := min(max(4*s.data.ChunkLen(), 2*triplet.BatchEntries), 1<<19), s.data.NewReader()
	advance := func(int64) {}
	if s.Opts.Progress != nil {
		advance = s.Opts.Progress(s.Name, int64(len(s.rows.IDs)))
	}
	next, started := 0, false
	return triplet.Generate(func() (take, work triplet.Worker) {
		w := &slab{stored: s, dataReader: s.data.NewReader()}
		if s.indices != nil {
			w.indexReader = s.indices.NewReader()
		}
		take = func(b *triplet.Batch) error {
			if !started {
				b.Declared, started = s.shape(), true
			} else if next == len(s.rows.IDs) {
				return io.EOF
			}
			for w.lo = next; next < len(s.rows.IDs) && s.start(next)-s.start(w.lo) < size; {
				next++
			}
			w.hi, b.Cols = next, (*triplet.Labels)(s.cols.Names.List())
			advance(int64(w.hi - w.lo))
			if w.values = buffer.Resize(w.values, int(s.start(w.hi)-s.start(w.lo))); s.indices == nil {
				return s.Wrap(shared.Numbers(w.values, s.start(w.lo)))
			}
			return nil
		}
		handOn := newWorker()
		return take, func(b *triplet.Batch) error {
			if err := w.decode(b); err != nil {
				return s.Wrap(err)
			}
			return handOn(b)
		}
	})
}

// A slab is one worker's run of rows.
type slab struct {
	*stored
	lo, hi                  int
	dataReader, indexReader *hdf5.Reader
	values, positions       []float64
	ids                     []uint32
	built                   []triplet.Row
	summer                  buffer.RepeatSummer
}

func (w *slab) decode(b *triplet.Batch) error {
	first, names := w.start(w.lo), w.rows.Names.List()
	if w.indices != nil {
		w.positions = buffer.Resize(w.positions, len(w.values))
		if err := cmp.Or(w.dataReader.Numbers(w.values, first), w.indexReader.Numbers(w.positions, first)); err != nil {
			return err
		}
	}
	for j := len(w.positions); w.indices == nil && j < len(w.cols.IDs); j++ {
		w.positions = append(w.positions, float64(j))
	}
	w.ids, w.built = buffer.Resize(w.ids, len(w.values)), w.built[:0]
	for i := w.lo; i < w.hi; i++ {
		if w.rows.IDs[i] == source.LeftOut {
			continue
		}
		lo, hi := w.start(i)-first, w.start(i+1)-first
		row, positions := triplet.Row{Key: names.Key(w.rows.IDs[i]), Cols: w.ids[lo:hi], Values: w.values[lo:hi]}, w.positions
		if w.indices != nil {
			positions = positions[lo:hi]
		}
		n, err := w.keep(&row, positions)
		if err == nil {
			n, err = w.summer.Sum(row.Cols[:n], row.Values[:n], b.Cols.Len())
		}
		if err != nil {
			return row.Wrap(err)
		}
		if row.Cols, row.Values = row.Cols[:n], row.Values[:n]; n > 0 {
			w.built = append(w.built, row)
		}
	}
	b.Rows = w.built
	return nil
}

// keep checks a row's entries, and moves the nonzeros that are wanted to the front.
func (w *slab) keep(row *triplet.Row, positions []float64) (kept int, err error) {
	ids, cols, values := w.cols.IDs, row.Cols, row.Values
	for j, v := range values {
		position := uint64(int64(positions[j]))
		if position >= uint64(len(ids)) {
			return 0, hdf5.ErrDamaged
		}
		if v == 0 || ids[position] == source.LeftOut {
			continue
		}
		if x := int64(v); float64(x) != v || uint64(x) > 1<<53 {
			if err := w.CheckValue(v); err != nil {
				return 0, w.explain(err)
			}
		}
		cols[kept], values[kept] = ids[position], v
		kept++
	}
	return kept, nil
}
