package triplet

import (
	"bytes"
	"fmt"
	"strconv"
	"sync/atomic"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A market is what the head of a Matrix Market file declares. Its rows and columns
// are those of the file until declare, and from then on those of the stream.
type market struct {
	rows, cols marketAxis
	entries    int64 // declared
	found      int64 // in the pieces settled so far
	sizeLine   int64
	pattern    bool            // the entries have no value, and count 1
	symmetric  bool            // an entry off the diagonal stands for its mirror image too
	colIDs     []atomic.Uint32 // of named columns: from index to number plus one
}

type marketAxis struct {
	size  int64
	names []string // nil if the indexes are the keys; "" for one that is left out
}

// declare makes the text a matrix of m's shape. It turns the axes as the stream has them,
// and numbers the named columns.
func (t *textSource) declare(m *market) {
	t.market = m
	if t.transpose {
		m.rows, m.cols = m.cols, m.rows
	}
	t.declared = Shape{Rows: m.rows.declared(), Cols: m.cols.declared()}
	if m.cols.names == nil {
		return
	}
	m.colIDs = make([]atomic.Uint32, len(m.cols.names)+1)
	for i, name := range m.cols.names {
		if name != "" {
			id, _ := t.stream.cols.Add(name)
			m.colIDs[i+1].Store(id + 1)
		}
	}
}

func (a *marketAxis) declared() *Axis {
	if a.names == nil {
		return &Axis{Size: a.size}
	}
	kept := make([]string, 0, len(a.names))
	for _, name := range a.names {
		if name != "" {
			kept = append(kept, name)
		}
	}
	return Named(kept)
}

// columnTable returns the fastParser's table of valid column indexes. ints is the
// stream's table of integer columns.
func (m *market) columnTable(ints []atomic.Uint32) []atomic.Uint32 {
	if m.colIDs != nil {
		return m.colIDs
	}
	return ints[:min(int64(len(ints)), m.cols.size+1)]
}

// key returns the key of an index, which is empty if it is left out.
func (a *marketAxis) key(index []byte) ([]byte, error) {
	n, ok := label.Integer(label.View(index))
	if !ok { // R writes 1e+05
		var number float64
		number, ok, _ = textio.Number(index, ' ')
		n = int64(number)
		index = strconv.AppendInt(nil, n, 10)
	}
	if !ok || n < 1 || n > a.size {
		return nil, fmt.Errorf(
			"an index is outside 1 to %d, which the size line declares; correct the entry or that line", a.size)
	}
	if a.names != nil {
		return []byte(a.names[n-1]), nil
	}
	return index, nil
}

// addIndexedEntry adds the entry at row i and column j, and its mirror image if it has one.
func (t *textSource) addIndexedEntry(p *piece, i, j []byte, value float64, known *label.List) error {
	m := t.market
	images := 1
	if m.symmetric && !bytes.Equal(i, j) {
		images = 2
	}
	for range images {
		row, err := m.rows.key(i)
		if err != nil {
			return err
		}
		col, err := m.cols.key(j)
		if err != nil {
			return err
		}
		if len(row) == 0 {
			p.text.prefix = nil // or the fastParser would add this row's entries to the one before
			return nil
		}
		p.startRow(row, len(p.cols), p.text.lines+1)
		if len(col) > 0 {
			t.addEntry(p, col, value, known)
		}
		i, j = j, i
	}
	return nil
}
