package test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	. "dmkit/internal/testkit"
)

func TestPCAAgainstADenseSVD(t *testing.T) {
	steep := Random(3, 60, 40, 20, 200)
	for _, row := range steep {
		row[0], row[1] = 1e5*row[0]+1, 1e3*row[1]+1
	}
	var lowRank Matrix
	for i := range 40 {
		lowRank = append(lowRank, Scaled(steep[i%2][2:], float64(1+i)))
	}
	for name, m := range map[string]Matrix{"flat": Random(1, 150, 60, 30, 60), "wide": Random(2, 6, 90, 500, 400), "steep": steep, "of rank 2": lowRank} {
		d := newDense(t, m)
		for _, flag := range []string{"", "--no-center"} {
			a := mat.NewDense(len(m), len(m[0]), nil)
			for i, row := range m {
				a.SetRow(i, row)
			}
			for j := 0; j < len(m[0]) && flag == ""; j++ {
				mean := mat.Sum(a.ColView(j)) / float64(len(m))
				for i := range m {
					a.Set(i, j, m[i][j]-mean)
				}
			}
			var svd mat.SVD
			var u, v mat.Dense
			svd.Factorize(a, mat.SVDThin)
			svd.UTo(&u)
			svd.VTo(&v)
			values := svd.Values(nil)

			scores := byName(run(t, d.dir, "dm-pca -k 4 --tolerance 1e-12 --digits 17 --explained explained counts.tsv "+flag))
			explained := byName(run(t, d.dir, "cat explained"))
			for k, sigma := range values[:4] {
				pc, column := fmt.Sprint("PC", k+1), mat.Col(nil, k, &v)
				what := fmt.Sprint(name, flag, " ", pc)
				Near(t, what+" over the first singular value", explained[pc]["singular_value"]/values[0], sigma/values[0], 1e-7)
				Near(t, what+" share", explained[pc]["share"], sigma*sigma/(mat.Norm(a, 2)*mat.Norm(a, 2)), 1e-7)
				largest := mat.Max(mat.NewVecDense(len(column), column)) + mat.Min(mat.NewVecDense(len(column), column))
				for i := range m {
					Near(t, what+" score", scores[fmt.Sprint(i)][pc]/values[0], math.Copysign(sigma, largest)*u.At(i, k)/values[0], 1e-4)
				}
			}
		}
	}
}
