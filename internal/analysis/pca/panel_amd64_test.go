package pca

import (
	"slices"
	"testing"

	. "dmkit/internal/testkit"
)

func testKernels[F precision](t *testing.T) {
	r := Rand(1)
	random := func(n int) []F {
		values := make([]F, n)
		for i := range values {
			values[i] = F(r.NormFloat64())
		}
		return values
	}
	const rows = 9
	for entries := range 40 {
		at := make([]uint32, entries)
		for i := range at {
			at[i] = r.Uint32N(rows) // with repeats
		}
		weights := random(entries)
		p, row := panel[F](random(rows*lanes[F]())), random(lanes[F]())
		plain, plainRow := slices.Clone(p), slices.Clone(row)

		p.gather(row, at, weights)
		p.scatter(row, at, weights)
		plain.gatherPlain(plainRow, at, weights)
		plain.scatterPlain(plainRow, at, weights)
		if !slices.Equal(row, plainRow) || !slices.Equal(p, plain) {
			t.Fatalf("with %d entries the kernels differ from the Go versions", entries)
		}
	}
}

func TestKernelsAreTheGoVersionsBitForBit(t *testing.T) {
	defer func(before bool) { useAVX512 = before }(useAVX512)
	for _, useAVX512 = range []bool{useAVX512, false} {
		t.Run("float32", testKernels[float32])
		t.Run("float64", testKernels[float64])
	}
}
