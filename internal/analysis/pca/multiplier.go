package pca

import "dmkit/internal/base/buffer"

// A multiplier is the visitor that adds Mᵀ·M·in to out, for each tile M.
type multiplier[F precision] struct {
	in, out  []panel[F]
	tile     tile[F]
	products []panel[F] // M·in
	// dense has a row for each dense column of the tile: first that of in, and then what to add to out.
	dense []panel[F]
}

func (m *multiplier[F]) load() *tile[F] { return &m.tile }

func (m *multiplier[F]) begin() {
	t := &m.tile
	for p, products := range m.products {
		products = products.span(0, t.height)
		clear(products)
		for i, col := range t.cols {
			rows, values := t.column(i)
			products.scatter(m.in[p].row(int(col)), rows, values)
		}

		m.dense[p] = buffer.Resize(m.dense[p], len(t.denseAt)*lanes[F]())
		dense := m.dense[p]
		for j, i := range t.denseAt {
			copy(dense.row(j), m.in[p].row(int(t.cols[i])))
		}
		products.addProduct(t.denseMatrix(), dense)
		clear(dense)
		dense.addProduct(t.denseMatrix().transposed(), products)
	}
}

func (m *multiplier[F]) addColumns(lo, hi int) {
	t := &m.tile
	first, end := t.denseWithin(lo, hi)
	for p, products := range m.products {
		for i := lo; i < hi; i++ {
			rows, values := t.column(i)
			products.gather(m.out[p].row(int(t.cols[i])), rows, values)
		}
		for j := first; j < end; j++ {
			sum := m.out[p].row(int(t.cols[t.denseAt[j]]))
			for lane, v := range m.dense[p].row(j) {
				sum[lane] += v
			}
		}
	}
}
