package test

import (
	"fmt"
	"math"
	"testing"

	. "dmkit/internal/testkit"
)

// pearson_variance is gathered sparsely. It must be the variance of the dense values that dm-resid
// writes, whatever the model.
func TestPearsonVarianceIsThatOfTheDenseResiduals(t *testing.T) {
	const rows = 30
	for _, c := range []struct {
		depth     int
		tolerance float64
	}{{60, 1e-10}, {20_000, 1e-3}} { // deep totals are rounded for the zeros
		m := Random(6, rows, 12, 3, c.depth)
		m[0][11] += 10 * float64(c.depth) // to be clipped
		dir := newDense(t, m).dir
		run(t, dir, `seq 0 29 | awk '{ print $1, $1 % 2 }' > groups; seq 0 11 | dm-tree build comb > comb.nwk
			dm-fit --groups groups counts.tsv > strata.tsv; dm-tree stats --tree comb.nwk counts.tsv | dm-fit > tree.tsv`)
		for _, model := range []string{"model.tsv", "strata.tsv --groups groups", "tree.tsv"} {
			sums, squares := map[string]float64{}, map[string]float64{}
			for _, line := range run(t, dir, "dm-resid --family pearson --clip auto --digits 17 counts.tsv -m "+model) {
				sums[line[1]] += number(line[2])
				squares[line[1]] += math.Pow(number(line[2]), 2)
			}
			cols := byName(run(t, dir, "dm-score --by col --digits 17 counts.tsv -m "+model))
			for key, sum := range sums {
				what := fmt.Sprint("depth ", c.depth, ", ", model, ", column ", key)
				Near(t, what, cols[key]["pearson_variance"], squares[key]/rows-sum*sum/(rows*rows), c.tolerance)
			}
			if len(sums) < 12 {
				t.Fatalf("%s: only %d columns", model, len(sums))
			}
		}
	}
}
