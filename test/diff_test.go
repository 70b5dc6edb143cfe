package test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "dmkit/internal/testkit"
)

func TestDiffAgainstADenseCalculation(t *testing.T) {
	d := newDense(t, Random(5, 60, 10, 15, 40))
	diff := func(variance string) map[string]map[string]float64 {
		return byName(run(t, d.dir, `dm-diff --groups <(seq 0 59 | awk '{print $1, $1 < 15 ? "x" : $1 % 2}') --a x --digits 17 counts.tsv --variance `+variance))
	}
	feature, paper := diff("feature"), map[string]map[string]map[string]float64{"dm": diff("dm"), "multinomial": diff("multinomial"), "nb": diff("nb")}
	sides := []Matrix{d.Matrix[:15], d.Matrix[15:]}
	inflation := func(n float64) float64 { return (n + d.alpha0) / (1 + d.alpha0) }
	var ps []float64
	for j, p := range d.shares {
		got := feature[fmt.Sprint(j)]
		ps = append(ps, got["p"])
		var counts, totals, means, shrunk, spreads [2]float64
		variances := map[string]float64{}
		for s, side := range sides {
			rows := float64(len(side))
			for _, row := range side {
				x, n := row[j], Sum(row)
				counts[s], totals[s], spreads[s] = counts[s]+x, totals[s]+n, spreads[s]+n*inflation(n)
				means[s], shrunk[s] = means[s]+x/n/rows, shrunk[s]+(x+d.alpha0*p)/(n+d.alpha0)/rows
				for name, v := range map[string]float64{"dm": n * p * (1 - p) * inflation(n), "multinomial": n * p * (1 - p), "nb": n*p + n*p*n*p/d.theta(j)} {
					variances[name] += v / (n * rows * p) / (n * rows * p)
				}
			}
		}
		for name, v := range variances {
			Near(t, "z with --variance "+name, paper[name][fmt.Sprint(j)]["z"], math.Log(means[0]/means[1])/math.Sqrt(v), 1e-10)
		}
		total := totals[0] + totals[1]
		pseudo := 0.25/totals[0] + 0.25/totals[1]
		Near(t, "log2fc", got["log2fc"], math.Log2((counts[0]/totals[0]+pseudo)/(counts[1]/totals[1]+pseudo)), 1e-10)
		Near(t, "log2fc_shrunk", got["log2fc_shrunk"], math.Log2(shrunk[0]/shrunk[1]), 1e-10)
		Near(t, "mean_a", got["mean_a"], counts[0]/15, 1e-10)

		var squares, cubes, expected float64
		for i, row := range d.Matrix {
			r, n := row[j]-d.mean(i, j), Sum(row)
			squares, cubes = squares+r*r, cubes+r*r*r
			expected += n*inflation(n)*(1-2*n/total) + n*n/(total*total)*(spreads[0]+spreads[1])
		}
		sd := math.Sqrt(squares / expected * (spreads[0]/totals[0]/totals[0] + spreads[1]/totals[1]/totals[1]))
		z := (counts[0]/totals[0] - counts[1]/totals[1]) / sd
		a, b := totals[0]*sd, totals[1]*sd
		skew := cubes / (spreads[0] + spreads[1]) * (spreads[0]/(a*a*a) - spreads[1]/(b*b*b))
		if skew*z > 0 {
			z = math.Copysign(min(math.Abs(z), math.Abs(6/skew*(math.Cbrt(1+skew*z/2)-1)+skew/6)), z)
		}
		Near(t, "z", got["z"], z, 1e-9)
	}
	for j, p := range ps {
		q := 1.0
		for rank, other := range slices.Sorted(slices.Values(ps)) {
			if other >= p {
				q = min(q, other*10/float64(rank+1))
			}
		}
		Near(t, "q", feature[fmt.Sprint(j)]["q"], q, 1e-12)
	}
}
