package pca

import (
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"unsafe"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/pkg/triplet"
)

// A spool is a sparse matrix in a temporary file. Its tiles are stored as they lie in
// memory, so reading one back takes no decoding.
type spool[F precision] struct {
	file    *fileio.File
	size    atomic.Int64
	extents []*extent // in the order of the rows

	rows  int64
	cols  int             // all columns are below this
	names *triplet.Labels // of the columns that follow those of the design

	// The columns are cut into stripes of about equal work, and each ends before one of these.
	stripeEnds []uint32
}

// An extent says where a tile is, and how large.
type extent struct {
	offset           int64
	size             int
	cols, entries    int
	denseCols        int
	firstRow, height int
}

// stripes bounds the goroutines that can add to sums by column at one time.
const stripes = 32

// newSpool runs pass, and stores its rows as e encodes them. The cut into tiles depends
// on the rows alone, not on the batches in which they came.
func newSpool[F precision](pass triplet.Pass, e *encoding, seen *inputCounts) (*spool[F], error) {
	file, err := fileio.Scratch("")
	if err != nil {
		return nil, err
	}
	w := &spoolWriter[F]{
		spool:       &spool[F]{file: file, cols: e.design.Width()},
		encoding:    e,
		inputCounts: seen,
		open:        &rowList[F]{},
	}
	w.spare.New = func() any { return &rowList[F]{} }
	if err := w.run(pass); err != nil {
		file.Discard()
		return nil, err
	}
	return w.spool, nil
}

// close does not wait while the system frees the file, which takes as long as a pass.
func (s *spool[F]) close() { go s.file.Discard() }

type spoolWriter[F precision] struct {
	*spool[F]
	encoding    *encoding
	inputCounts *inputCounts
	spare       sync.Pool // of *rowList

	gate       triplet.Gate // guards open, and all of the spool but its file
	open       *rowList[F]  // the rows of the next tile so far
	closedRows int
}

// A closedTile has its rows and its turn, and is yet to be written.
type closedTile[F precision] struct {
	rows   *rowList[F]
	limit  int // on its columns
	extent *extent
	first  bool
}

func (w *spoolWriter[F]) run(pass triplet.Pass) error {
	if err := pass(w.newWorker); err != nil {
		return err
	}
	if len(w.open.ends) == 0 {
		return nil
	}
	return w.write(w.closeTile(), &transposer[F]{})
}

func (w *spoolWriter[F]) newWorker() triplet.Worker {
	e := &encoder{encoding: w.encoding, inputCounts: w.inputCounts}
	var encoded rowList[F]
	var sorter transposer[F]
	return func(b *triplet.Batch) error {
		if err := encodeBatch(&encoded, e, b); err != nil {
			return err
		}
		var closed []closedTile[F]
		err := b.InOrder(&w.gate, func() error {
			closed = w.admit(&encoded, b)
			return nil
		})
		if err != nil {
			return err
		}
		for _, c := range closed {
			if err := w.write(c, &sorter); err != nil {
				return err
			}
		}
		return nil
	}
}

// encodeBatch sets l to those rows of b that can be encoded.
func encodeBatch[F precision](l *rowList[F], e *encoder, b *triplet.Batch) error {
	l.reset()
	for i := range b.Rows {
		row, err := e.encode(&b.Rows[i], b.Cols)
		if err != nil {
			return err
		}
		if row == nil {
			continue
		}
		start := len(l.cols)
		l.cols = append(l.cols, row.cols...)
		l.values = buffer.Grow(l.values, len(row.values))[:len(l.cols)]
		rounded := l.values[start:]
		for j, v := range row.values {
			rounded[j] = F(v)
		}
		l.ends = append(l.ends, len(l.cols))
	}
	return nil
}

// admit adds the encoded rows of a batch in its turn, and returns the tiles that they complete.
func (w *spoolWriter[F]) admit(encoded *rowList[F], b *triplet.Batch) (closed []closedTile[F]) {
	w.names = w.encoding.names(b.Cols)
	w.cols = w.encoding.design.Width() + w.names.Len()
	w.rows += int64(len(encoded.ends))
	for i := range encoded.ends {
		w.open.add(encoded.row(i))
		if w.open.fillsTile() {
			closed = append(closed, w.closeTile())
		}
	}
	return closed
}

func (w *spoolWriter[F]) closeTile() closedTile[F] {
	c := closedTile[F]{rows: w.open, limit: w.cols, extent: &extent{firstRow: w.closedRows}, first: len(w.extents) == 0}
	w.extents = append(w.extents, c.extent)
	w.closedRows += len(w.open.ends)
	w.open = w.spare.Get().(*rowList[F])
	w.open.reset()
	return c
}

func (w *spoolWriter[F]) write(c closedTile[F], t *transposer[F]) error {
	t.transpose(c.rows, c.limit)
	w.spare.Put(c.rows)
	if c.first {
		w.stripeEnds = t.stripeEnds()
	}
	t.fillCommonest(uint32(w.encoding.design.Width()))

	var size int64
	for _, part := range t.parts() {
		size += int64(len(part))
	}
	room := (size/fileio.ViewAlignment + 1) * fileio.ViewAlignment
	offset := w.size.Add(room) - room
	*c.extent = extent{
		offset: offset, size: int(size), firstRow: c.extent.firstRow,
		cols: len(t.cols), entries: len(t.rows), height: t.height, denseCols: len(t.denseAt),
	}
	for _, part := range t.parts() {
		if _, err := w.file.WriteAt(part, offset); err != nil {
			return err
		}
		offset += int64(len(part))
	}
	return nil
}

// stripeEnds returns columns that cut the tile into stripes of about as many entries each.
// The last stripe has no end.
func (t *tile[F]) stripeEnds() []uint32 {
	var ends []uint32
	for stripe := 1; stripe < stripes; stripe++ {
		entries := uint32(len(t.rows) * stripe / stripes)
		i := sort.Search(len(t.cols), func(i int) bool { return t.starts[i] >= entries })
		if i < len(t.cols) {
			ends = append(ends, t.cols[i])
		}
	}
	return slices.Compact(ends)
}

// parts returns the memory of the tile. The widest elements come first, so all stay aligned when it is joined.
func (t *tile[F]) parts() [][]byte {
	return [][]byte{
		bytesOf(t.dense), bytesOf(t.values), bytesOf(t.cols), bytesOf(t.starts), bytesOf(t.denseAt), bytesOf(t.rows),
	}
}

func bytesOf[T rowIndex | precision](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(T(0))))
}

// setParts makes t the tile whose joined parts are stored. It keeps that memory.
func (t *tile[F]) setParts(stored []byte, at *extent) {
	t.firstRow = at.firstRow
	t.height = at.height
	t.dense, stored = cutElements[F](stored, at.denseCols*at.height)
	t.values, stored = cutElements[F](stored, at.entries)
	t.cols, stored = cutElements[uint32](stored, at.cols)
	t.starts, stored = cutElements[uint32](stored, at.cols+1)
	t.denseAt, stored = cutElements[uint32](stored, at.denseCols)
	t.rows, _ = cutElements[uint16](stored, at.entries)
}

func cutElements[T rowIndex | precision](stored []byte, n int) (elements []T, rest []byte) {
	if n == 0 {
		return nil, stored
	}
	rest = stored[n*int(unsafe.Sizeof(T(0))):]
	return unsafe.Slice((*T)(unsafe.Pointer(&stored[0])), n), rest
}
