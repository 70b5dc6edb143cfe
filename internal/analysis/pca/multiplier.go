package pca

import "dmkit/internal/base/buffer"

// A passMode says which products a pass takes, of the spool's matrix M.
type passMode int

const (
	bothProducts passMode = iota // out += Mᵀ·M·in
	toRows                       // byRow = M·in
	fromRows                     // out += Mᵀ·byRow
)

// A multiplier is the visitor that takes the products of an operator's pass, a tile at a time.
type multiplier[F precision] struct {
	op   *operator[F]
	tile tile[F]
	own  []panel[F] // M·in, where that is not kept
	// dense has a row for each dense column of the tile: first that of in, and then what to add to out.
	dense []panel[F]
}

func newMultiplier[F precision](op *operator[F]) *multiplier[F] {
	return &multiplier[F]{op: op, own: newPanels[F](tileRows, width(op.in)), dense: make([]panel[F], len(op.in))}
}

func (m *multiplier[F]) load() *tile[F] { return &m.tile }

// products returns the tile's rows of M·in, or of what stands in its place.
func (m *multiplier[F]) products(p int) panel[F] {
	if m.op.mode == bothProducts {
		return m.own[p].span(0, m.tile.height)
	}
	return m.op.byRow[p].span(m.tile.firstRow, m.tile.firstRow+m.tile.height)
}

func (m *multiplier[F]) begin() {
	t := &m.tile
	for p := range m.dense {
		m.dense[p] = buffer.Resize(m.dense[p], len(t.denseAt)*lanes[F]())
		if m.op.mode != fromRows {
			m.multiply(m.products(p), m.op.in[p], m.dense[p])
		}
		if m.op.mode != toRows {
			clear(m.dense[p])
			m.dense[p].addProduct(t.denseMatrix().transposed(), m.products(p))
		}
	}
}

// multiply sets products to the tile times in, and spoils dense.
func (m *multiplier[F]) multiply(products, in, dense panel[F]) {
	t := &m.tile
	clear(products)
	for i, col := range t.cols {
		rows, values := t.column(i)
		products.scatter(in.row(int(col)), rows, values)
	}
	for j, i := range t.denseAt {
		copy(dense.row(j), in.row(int(t.cols[i])))
	}
	products.addProduct(t.denseMatrix(), dense)
}

func (m *multiplier[F]) addColumns(lo, hi int) {
	if m.op.mode == toRows {
		return
	}
	t := &m.tile
	one := []F{1}
	first, end := t.denseWithin(lo, hi)
	for p, out := range m.op.out {
		products := m.products(p)
		for i := lo; i < hi; i++ {
			rows, values := t.column(i)
			products.gather(out.row(int(t.cols[i])), rows, values)
		}
		for j := first; j < end; j++ {
			m.dense[p].span(j, j+1).gather(out.row(int(t.cols[t.denseAt[j]])), firstRows[:1], one)
		}
	}
}
