package pca

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/ordered"
	"dmkit/internal/room"
	"dmkit/pkg/triplet"
)

// A stream is a sparse matrix A that can be read again and again. Every pass must
// number its columns the same way.
type stream struct {
	pass   triplet.Pass
	passes int

	rows    float64
	names   *triplet.Labels
	used    []bool
	means   []float64 // zeros without centring
	squares float64   // of all of A, less its means
}

func survey(pass triplet.Pass, centre bool) (*stream, error) {
	s := &stream{pass: pass}
	var gate triplet.Gate
	add := func(b *triplet.Batch) {
		s.names, s.rows = b.Cols, s.rows+float64(len(b.Rows))
		for _, row := range b.Rows {
			for i, col := range row.Cols {
				s.used, s.means = room.Extend(s.used, int(col)+1), room.Extend(s.means, int(col)+1)
				s.used[col], s.means[col] = true, s.means[col]+row.Values[i]
			}
			s.squares += floats.Dot(row.Values, row.Values)
		}
	}
	err := pass(func() triplet.Worker {
		return func(b *triplet.Batch) error { return b.InOrder(&gate, func() error { add(b); return nil }) }
	})
	if floats.Scale(1/s.rows, s.means); !centre {
		clear(s.means)
	}
	s.squares -= s.rows * floats.Dot(s.means, s.means)
	return s, err
}

// shift returns -μᵀX, which starts every row of (A - 1μᵀ)X.
func shift(means []float64, x *mat.Dense) []float64 {
	_, width := x.Dims()
	start := make([]float64, width)
	for col, mean := range means {
		floats.AddScaled(start, -mean, x.RawRowView(col))
	}
	return start
}

// project sets dst to start plus a sparse row times x.
func project(dst, start []float64, cols []uint32, values []float64, x *mat.Dense) {
	copy(dst, start)
	for i, col := range cols {
		floats.AddScaled(dst, values[i], x.RawRowView(int(col)))
	}
}

// An entry is one of a batch, with the index of its row there.
type entry struct {
	row, col uint32
	value    float64
}

// multiply sets y to AᵀA·x, for the centred A, in one pass. Since the centred rows
// add up to zero, only the first of the two products needs the means.
//
// The rows of y are cut into stripes, each behind its own gate. Workers then add to
// different stripes at once, while every sum keeps the order of the stream.
func (s *stream) multiply(y, x *mat.Dense) error {
	s.passes++
	y.Zero()
	start, gates := shift(s.means, x), make([]triplet.Gate, 2*ordered.Workers())
	width := len(start)
	return s.pass(func() triplet.Worker {
		var products []float64
		stripes := make([][]entry, len(gates))
		return func(b *triplet.Batch) (err error) {
			products = room.Resize(products, width*len(b.Rows))
			for i, row := range b.Rows {
				project(products[i*width:][:width], start, row.Cols, row.Values, x)
				for j, col := range row.Cols {
					stripe := &stripes[col/8%uint32(len(stripes))]
					*stripe = append(*stripe, entry{uint32(i), col, row.Values[j]})
				}
			}
			for i := 0; i < len(gates) && err == nil; i++ {
				err = b.InOrder(&gates[i], func() error {
					for _, e := range stripes[i] {
						floats.AddScaled(y.RawRowView(int(e.col)), e.value, products[int(e.row)*width:][:width])
					}
					return nil
				})
				stripes[i] = stripes[i][:0]
			}
			return err
		}
	})
}
