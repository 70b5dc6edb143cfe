package special_test

import (
	"fmt"
	"math"
	"testing"

	"dmkit/internal/base/special"
	. "dmkit/internal/testkit"
)

// The score has no bias at any depth: E[t] = π·h, by the sum over all rows of a total.
func TestTheMeanOfFreshIsTheShareOfTheTotals(t *testing.T) {
	shares := []float64{0.001, 0.299, 0.7}
	for _, alpha0 := range []float64{0.05, 3, 40, 5000} {
		for _, total := range []int{1, 2, 7, 60} {
			means := make([]float64, len(shares))
			for _, row := range Rows(len(shares), total) {
				p := math.Exp(LogDM(Scaled(shares, alpha0), row))
				for j, x := range row {
					means[j] += p * special.Fresh(alpha0*shares[j], x)
				}
			}
			h := special.Fresh(alpha0, float64(total))
			for j, share := range shares {
				Near(t, fmt.Sprint("E[t]/πh at α0 ", alpha0, ", total ", total), means[j]/(share*h), 1, 1e-9)
			}
		}
	}
}

func TestFreshAtItsLimits(t *testing.T) {
	for _, x := range []float64{0, 1, 5, 1e6} {
		Near(t, "at +Inf", special.Fresh(math.Inf(1), x), x, 0)
		Near(t, "near +Inf", special.Fresh(1e30, x), x, 1e-14)
		Near(t, "near 0", special.Fresh(1e-20, x), min(x, 1), 1e-14)
	}
}
