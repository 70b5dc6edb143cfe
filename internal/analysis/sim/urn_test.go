package sim

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dmkit/internal/base/random"
	"dmkit/internal/testkit"
)

// The cases reach clusters by search, clusters by beta draws, and the cascade.
func TestUrnFollowsTheMassFunction(t *testing.T) {
	shares := []float64{0.5, 0.2, 0.3}
	for _, c := range []struct {
		alpha float64
		total int
	}{{3, 6}, {0.7, 40}, {60, 20}, {1e7, 5}} {
		const draws = 100000
		u, r, out := newUrn(c.alpha, shares), random.New(1, "test"), newRowAccumulator(3)
		seen := map[string]float64{}
		for range draws {
			u.draw(r, int64(c.total), 0, out)
			seen[fmt.Sprint(out.counts)]++
			out.drain(nil, nil)
		}
		var statistic, cells float64
		for _, row := range testkit.Rows(3, c.total) {
			if want := draws * math.Exp(testkit.LogDM(testkit.Scaled(shares, c.alpha), row)); want > 5 {
				statistic += math.Pow(seen[fmt.Sprint(row)]-want, 2) / want
				cells++
			}
		}
		if p := (distuv.ChiSquared{K: cells}).Survival(statistic); p < 1e-4 {
			t.Errorf("alpha %g, total %d: chi-square %g on %g cells", c.alpha, c.total, statistic, cells)
		}
	}
}
