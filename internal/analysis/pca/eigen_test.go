package pca

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	. "dmkit/internal/testkit"
)

// withSpectrum returns a symmetric matrix with those eigenvalues, and random eigenvectors.
func withSpectrum(seed uint64, values []float64) *mat.Dense {
	r, n := Rand(seed), len(values)
	m := mat.NewDense(n, n, nil)
	m.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, m)
	var qr mat.QR
	qr.Factorize(m)
	var q, product mat.Dense
	qr.QTo(&q)
	product.Product(&q, mat.NewDiagDense(n, values), q.T())
	return &product
}

func TestSpectra(t *testing.T) {
	kinds := map[string]func(i int) float64{
		"even":     func(i int) float64 { return float64(200 - i) },
		"equal":    func(int) float64 { return 3 },
		"zero":     func(int) float64 { return 0 },
		"low rank": func(i int) float64 { return float64(max(3-i, 0)) },
		"graded":   func(i int) float64 { return math.Pow(0.5, float64(i)) },
		"clusters": func(i int) float64 { return 1e90 * float64(10-i/20) },
		"near":     func(i int) float64 { return 1 - 1e-15*float64(i) },
	}
	for name, value := range kinds {
		for _, n := range []int{1, 2, 3, 40, 150} {
			want := make([]float64, n)
			for i := range want {
				want[i] = value(i)
			}
			for _, m := range []*mat.Dense{withSpectrum(uint64(n), want), mat.DenseCopyOf(mat.NewDiagDense(n, want))} {
				s := Must(newSpectrum(m))
				v := s.vectors(n)
				var gram, rebuilt mat.Dense
				gram.Mul(v.T(), v)
				rebuilt.Product(v, mat.NewDiagDense(n, s.values), v.T())
				rebuilt.Sub(&rebuilt, m)
				identity := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))
				gap := max(floats.Distance(s.values, want, math.Inf(1)), mat.Norm(&rebuilt, 2))
				if !(gap <= 1e-11*want[0]) || !mat.EqualApprox(&gram, identity, 1e-12) {
					t.Errorf("%s, of size %d: off by %g, or not orthonormal", name, n, gap)
				}
			}
		}
	}
}
