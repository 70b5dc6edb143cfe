package pca

import (
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/buffer"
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
				s.used, s.means = buffer.Extend(s.used, int(col)+1), buffer.Extend(s.means, int(col)+1)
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

var errChanged = errors.New("the input changed while it was read; try again once it is complete")

// multiply sets y to AᵀA·x, for the centred A, in one pass. Since the centred rows
// add up to zero, only the first of the two products needs the means.
//
// The rows of x and y are cut into stripes that stay in the cache. Each has its own gate, so
// workers add to different stripes at once, while every sum keeps the order of the stream.
func (s *stream) multiply(y, x *mat.Dense) error {
	const stripeCount = 32
	s.passes++
	y.Zero()
	start := shift(s.means, x)
	var gates [stripeCount]triplet.Gate
	return s.pass(func() triplet.Worker {
		var products []float64
		var stripes [stripeCount][]entry
		return func(b *triplet.Batch) (err error) {
			products = products[:0]
			for i, row := range b.Rows {
				products = append(products, start...)
				for j, col := range row.Cols {
					if int(col) >= len(s.used) {
						return errChanged
					}
					stripe := &stripes[col/8%stripeCount]
					*stripe = append(*stripe, entry{uint32(i), col, row.Values[j]})
				}
			}
			for _, stripe := range stripes {
				addProduct(products, x.RawMatrix().Data, len(start), stripe)
				transpose(stripe)
			}
			for i := 0; i < stripeCount && err == nil; i++ {
				err = b.InOrder(&gates[i], func() error {
					addProduct(y.RawMatrix().Data, products, len(start), stripes[i])
					return nil
				})
				stripes[i] = stripes[i][:0]
			}
			return err
		}
	})
}
