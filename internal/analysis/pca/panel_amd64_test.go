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
		at, far := make([]uint16, entries), make([]uint32, entries)
		for i := range at {
			far[i] = r.Uint32N(rows) // with repeats
			at[i] = uint16(far[i])
		}
		weights := random(entries)
		p, row := panel[F](random(rows*lanes[F]())), random(lanes[F]())
		plain, plainRow := slices.Clone(p), slices.Clone(row)

		p.gather(row, at, weights)
		p.scatter(row, at, weights)
		gatherPlain(plain, plainRow, at, weights)
		plain.scatterPlain(plainRow, at, weights)
		if long, ok := any(p).(panel[float64]); ok {
			gatherFar(long, any(row).([]float64), far, any(weights).([]float64))
			gatherPlain(plain, plainRow, far, weights)
		}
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
