package container

import (
	"fmt"

	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// A stored matrix is one in an HDF5 file: compressed by rows (CSR), or dense. Its rows
// are those of the storage, be they samples or features.
type stored struct {
	in         *containerFile
	rows, cols *source.Axis
	data       *hdf5.Array // the values, row after row

	// These are nil for a dense matrix.
	indices *hdf5.Array // the position of each value's column
	starts  []int64     // the number of values before each row, and then of all

	// explainValue adds to the error of a value that is no count.
	explainValue func(error) error
}

// openStored takes a dataset as dense, and a group as compressed.
func openStored(in *containerFile, o *hdf5.Object, rowNames, colNames []string) (*stored, error) {
	rows, err := in.NewAxis(rowNames)
	if err != nil {
		return nil, err
	}
	cols, err := in.NewAxis(colNames)
	if err != nil {
		return nil, err
	}
	s := &stored{
		in:           in,
		rows:         rows,
		cols:         cols,
		explainValue: func(err error) error { return err },
	}
	open := s.openDense
	if o.IsGroup() {
		open = s.openCompressed
	}
	if err := open(o); err != nil {
		return nil, err
	}
	if share := s.unwritten(); share > 0 {
		in.Notef("warning: %.3g%% of /%s was never written, and is read as zeros; "+
			"check that the program that made the file finished", 100*share, o.Path)
	}
	return s, nil
}

// height and width count the positions in the file, with those that are repeated or left out.
func (s *stored) height() int { return len(s.rows.IDs) }
func (s *stored) width() int  { return len(s.cols.IDs) }

func (s *stored) isDense() bool { return s.indices == nil }

// unwritten returns the share of the matrix that the file has no data for.
func (s *stored) unwritten() float64 {
	switch {
	case s.isDense():
		return s.data.Unwritten()
	case s.start(s.height()) < s.data.Len(): // the room after the values need not be written
		return 0
	}
	return max(s.data.Unwritten(), s.indices.Unwritten())
}

func mismatch(o *hdf5.Object) error {
	return fmt.Errorf("/%s: the matrix does not fit its names or its index: %w", o.Path, hdf5.ErrDamaged)
}

func (s *stored) openDense(dataset *hdf5.Object) error {
	data, err := dataset.Array()
	if err != nil {
		return err
	}
	shape := data.Shape
	if len(shape) != 2 || shape[0] != int64(s.height()) || shape[1] != int64(s.width()) {
		return mismatch(dataset)
	}
	s.data = data
	return nil
}

func (s *stored) openCompressed(group *hdf5.Object) error {
	indptr, err := arrayAt(group, "indptr")
	if err != nil {
		return err
	}
	s.data, err = arrayAt(group, "data")
	if err != nil {
		return err
	}
	s.indices, err = arrayAt(group, "indices")
	if err != nil {
		return err
	}
	starts := make([]float64, s.height()+1)
	if indptr.Len() != int64(len(starts)) {
		return mismatch(group)
	}
	if err := indptr.NewReader().Numbers(starts, 0); err != nil {
		return err
	}
	if !s.validStarts(starts) {
		return mismatch(group)
	}
	s.starts = make([]int64, len(starts))
	for i, start := range starts {
		s.starts[i] = int64(start)
	}
	return nil
}

// validStarts reports whether starts cut all the values into rows of a plausible length.
func (s *stored) validStarts(starts []float64) bool {
	// A row may repeat a column, and so be longer than the matrix is wide. But a row is
	// read whole, so without some bound a damaged index could ask for any amount of memory.
	const (
		mostRepeats = 16   // of each column, on average
		allowance   = 1024 // for a narrow matrix
	)
	longest := float64(mostRepeats*s.width() + allowance)
	var previous float64
	for _, start := range starts {
		plausible := start >= previous && start-previous <= longest // false for NaN too
		if !plausible {
			return false
		}
		previous = start
	}
	values := int64(previous)
	return starts[0] == 0 && values <= s.data.Len() &&
		s.data.Len() == s.indices.Len() // SciPy may leave room after them
}

// publish makes s the matrix of its Input.
func (s *stored) publish(format string, featuresFirst bool) {
	in := s.in
	in.SetMatrix(format, featuresFirst)
	in.Pass = s.pass
	in.Grouped = !s.rows.Summed
	in.Shape = s.shape()
	if in.Flip {
		in.Shape.Rows, in.Shape.Cols = in.Shape.Cols, in.Shape.Rows
	}
}

func (s *stored) shape() triplet.Shape {
	return triplet.Shape{Rows: s.rows.Declared(0), Cols: s.cols.Declared(0)}
}

// start returns the number of values before a row.
func (s *stored) start(row int) int64 {
	if s.isDense() {
		return int64(row) * int64(s.width())
	}
	return s.starts[row]
}
