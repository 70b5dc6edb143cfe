package special

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestSoftplus(t *testing.T) {
	softplus := func(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }
	for x := -60.0; x < 60; x += 0.037 {
		var m, d [1]float64
		Softplus(m[:], d[:], []float64{x})
		if math.Abs(m[0]/softplus(x)-1) > 2e-13 || math.Abs(d[0]*(1+math.Exp(-x))-1) > 2e-13 {
			t.Fatalf("at %v: %v and %v", x, m, d)
		}
	}
	for _, x := range []float64{-30, -2, -1e-3, 0, 0.5, 7} {
		want := quad.Fixed(softplus, -60, x, 400, nil, 0)
		if got := SoftplusIntegral(x); math.Abs(got-want) > 1e-10 {
			t.Errorf("the integral up to %v is %v, want %v", x, got, want)
		}
	}
}
