package pca

import (
	"slices"

	"dmkit/internal/base/buffer"
)

// A tile ends at either limit. With this many rows, a panel of their products stays in a
// core's own cache, while most columns have enough entries to pay for the fetch of their row.
const (
	tileRows    = 1024
	tileEntries = 3 << 18
)

// A rowList is consecutive rows of a sparse matrix, by row.
type rowList[F precision] struct {
	ends   []int // of each row's entries
	cols   []uint32
	values []F
}

func (l *rowList[F]) reset() {
	l.ends = l.ends[:0]
	l.cols = l.cols[:0]
	l.values = l.values[:0]
}

func (l *rowList[F]) add(cols []uint32, values []F) {
	l.cols = append(buffer.Grow(l.cols, len(cols)), cols...)
	l.values = append(buffer.Grow(l.values, len(values)), values...)
	l.ends = append(l.ends, len(l.cols))
}

func (l *rowList[F]) row(i int) (cols []uint32, values []F) {
	start := 0
	if i > 0 {
		start = l.ends[i-1]
	}
	return l.cols[start:l.ends[i]], l.values[start:l.ends[i]]
}

func (l *rowList[F]) fillsTile() bool { return len(l.ends) >= tileRows || len(l.cols) >= tileEntries }

// A tile is consecutive rows of a sparse matrix, by column. Both products of a pass then
// go through the long matrices in order, and jump about only among the tile's few rows.
type tile[F precision] struct {
	firstRow, height int

	cols   []uint32 // those that have entries, ascending
	starts []uint32 // of each one's entries, and then their end
	rows   []uint16 // counted from the tile's first
	values []F

	// The commonest features have their zeros too, and are multiplied as a dense matrix. Their lists above are empty.
	denseAt []uint32 // their places in cols
	dense   []F      // by column
}

// leastDensity is the share of a tile's rows from which a column is multiplied faster with its zeros.
const leastDensity = 0.4

// denseColumn returns all rows of the column t.cols[t.denseAt[j]].
func (t *tile[F]) denseColumn(j int) []F { return t.dense[j*t.height:][:t.height] }

// denseMatrix returns those columns side by side.
func (t *tile[F]) denseMatrix() strided[F] {
	return strided[F]{values: t.dense, down: 1, across: t.height}
}

// denseWithin returns the range of the dense columns that are among t.cols[lo:hi].
func (t *tile[F]) denseWithin(lo, hi int) (first, end int) {
	first, _ = slices.BinarySearch(t.denseAt, uint32(lo))
	end, _ = slices.BinarySearch(t.denseAt, uint32(hi))
	return first, end
}

// fillCommonest moves the commonest columns, from the given one on, to the dense matrix.
func (t *tile[F]) fillCommonest(from uint32) {
	t.denseAt = t.denseAt[:0]
	t.dense = t.dense[:0]
	var kept uint32
	for i, col := range t.cols {
		rows, values := t.column(i)
		t.starts[i] = kept
		if !hasDenseKernel || col < from || float64(len(rows)) < leastDensity*float64(t.height) {
			copy(t.rows[kept:], rows)
			copy(t.values[kept:], values)
			kept += uint32(len(rows))
			continue
		}
		t.dense = buffer.Grow(t.dense, t.height)[:len(t.dense)+t.height]
		column := t.denseColumn(len(t.denseAt))
		clear(column)
		for j, row := range rows {
			column[row] += values[j]
		}
		t.denseAt = append(t.denseAt, uint32(i))
	}
	t.starts[len(t.cols)] = kept
	t.rows = t.rows[:kept]
	t.values = t.values[:kept]
}

// column returns the entries of the column t.cols[i].
func (t *tile[F]) column(i int) (rows []uint16, values []F) {
	lo, hi := t.starts[i], t.starts[i+1]
	return t.rows[lo:hi], t.values[lo:hi]
}

// A transposer turns lists of rows into tiles by a counting sort, for one goroutine.
type transposer[F precision] struct {
	tile[F]
	next []uint32 // by column: first its number of entries, then the place of its next one; 0 between tiles
}

// transpose sets the tile to the rows of l, whose columns are below limit.
func (t *transposer[F]) transpose(l *rowList[F], limit int) {
	t.next = buffer.Extend(t.next, limit)
	t.height = len(l.ends)
	t.count(l)
	t.rows = buffer.Resize(t.rows, len(l.cols))
	t.values = buffer.Resize(t.values, len(l.cols))

	// Local copies stay in registers.
	next := t.next
	rows := t.rows
	sorted := t.values
	for row := range l.ends {
		cols, values := l.row(row)
		for i, col := range cols {
			at := next[col]
			next[col]++
			rows[at] = uint16(row)
			sorted[at] = values[i]
		}
	}
	for _, col := range t.cols {
		next[col] = 0
	}
}

// count sets cols, starts and next, in time that follows the entries and not the matrix's width.
func (t *transposer[F]) count(l *rowList[F]) {
	t.cols = t.cols[:0]
	next := t.next
	for _, col := range l.cols {
		next[col]++
	}
	if len(next) > len(l.cols) {
		t.cols = append(t.cols, l.cols...)
		slices.Sort(t.cols)
		t.cols = slices.Compact(t.cols)
	} else {
		for col, entries := range next {
			if entries > 0 {
				t.cols = append(t.cols, uint32(col))
			}
		}
	}

	t.starts = append(t.starts[:0], 0)
	for i, col := range t.cols {
		t.starts = append(t.starts, t.starts[i]+t.next[col])
		t.next[col] = t.starts[i]
	}
}
