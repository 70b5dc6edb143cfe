package pca

import (
	"slices"
	"testing"

	. "dmkit/internal/testkit"
)

// Small whole numbers multiply exactly, however the sums are rounded.
func testProduct[F precision](t *testing.T) {
	r := Rand(1)
	whole := func(n int) []F {
		values := make([]F, n)
		for i := range values {
			values[i] = F(r.IntN(9) - 4)
		}
		return values
	}
	for _, size := range [][2]int{{1, 1}, {6, 5}, {13, 200}, {100, 97}} {
		rows, inner := size[0], size[1]
		q := panel[F](whole(inner * lanes[F]()))
		values := whole(rows * inner)
		for _, w := range []strided[F]{{values, inner, 1}, {values, 1, rows}} {
			got := panel[F](whole(rows * lanes[F]()))
			want := slices.Clone(got)
			got.addProduct(w, q)
			for i := range rows {
				for j := range inner {
					for lane, v := range q.row(j) {
						want.row(i)[lane] += w.from(i, j).values[0] * v
					}
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%d by %d, with steps of %d and %d: the product is wrong", rows, inner, w.down, w.across)
			}
		}
	}
}

func TestDenseProduct(t *testing.T) {
	t.Run("float32", testProduct[float32])
	t.Run("float64", testProduct[float64])
}
