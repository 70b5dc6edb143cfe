package pca

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddProductMatchesThePlainVersion(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	normals := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = r.NormFloat64()
		}
		return values
	}
	const rows, cols = 5, 9
	for width := 1; width <= 70; width++ {
		entries := make([]entry, width%4*10)
		for i := range entries {
			entries[i] = entry{r.Uint32N(rows), r.Uint32N(cols), r.NormFloat64()}
		}
		src, got := normals(cols*width), normals((rows+1)*width) // the spare row shows a write past the end
		want := slices.Clone(got)
		addProduct(got, src, width, entries)
		addProductPlain(want, src, width, entries)
		if !slices.Equal(got, want) {
			t.Errorf("width %d: got %v, want %v", width, got, want)
		}
	}
}
