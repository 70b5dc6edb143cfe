package quantile

import (
	"math"
	"slices"
	"testing"

	"dmkit/internal/testkit"
)

func TestOf(t *testing.T) {
	values := []float64{8, 1, math.Inf(1), 2, 4}
	for share, want := range map[float64]float64{0: 1, 0.125: 1.5, 0.5: 4, 0.75: 8, 0.875: math.Inf(1), 1: math.Inf(1)} {
		if got := Of(values, share); got != want {
			t.Errorf("at %g: %g, want %g", share, got, want)
		}
	}
	if slices.IsSorted(values) {
		t.Error("the values were sorted in place")
	}
	if Median([]float64{4, 1}) != 2.5 || !math.IsNaN(Median(nil)) {
		t.Error("wrong median of two values, or of none")
	}
}

func TestEveryRankIsThatOfASort(t *testing.T) {
	r := testkit.Rand(1)
	for n := 2; n < 70; n++ {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(r.IntN(n)) // with ties
		}
		sorted := slices.Sorted(slices.Values(values))
		for k := range n - 1 {
			testkit.Near(t, "quantile", Of(values, (float64(k)+0.5)/float64(n-1)), (sorted[k]+sorted[k+1])/2, 1e-12)
		}
	}
}
