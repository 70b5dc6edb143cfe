package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

// fits holds draws against a distribution function at the given points.
func fits(t *testing.T, name string, draw func() float64, cdf func(float64) float64, points ...float64) {
	t.Helper()
	const n = 40000
	below := make([]float64, len(points))
	for range n {
		x := draw()
		for i, point := range points {
			if x <= point {
				below[i]++
			}
		}
	}
	for i, point := range points {
		if p := cdf(point); math.Abs(below[i]-n*p) > 4.5*math.Sqrt(n*p*(1-p))+1e-6 {
			t.Errorf("%s: P(X ≤ %g) = %g, want %g", name, point, below[i]/n, p)
		}
	}
}

func around(mean, sd float64) []float64 {
	return []float64{math.Floor(mean - 2*sd), math.Floor(mean - sd), math.Floor(mean), math.Floor(mean + sd), math.Floor(mean + 2*sd)}
}

func TestDistributions(t *testing.T) {
	s := New(1, "test")
	for _, d := range []distuv.Binomial{{N: 3, P: 0.3}, {N: 20, P: 0.8}, {N: 60, P: 0.5}, {N: 5000, P: 0.3}, {N: 1e6, P: 1e-5}} {
		fits(t, "binomial", func() float64 { return float64(s.Binomial(int64(d.N), d.P)) }, d.CDF, around(d.Mean(), d.StdDev())...)
	}
	huge := distuv.Normal{Mu: 0.3 * (1 << 53), Sigma: math.Sqrt(0.21 * (1 << 53))}
	fits(t, "huge binomial", func() float64 { return float64(s.Binomial(1<<53, 0.3)) }, huge.CDF, around(huge.Mu, huge.Sigma)...)
	for _, d := range []distuv.Poisson{{Lambda: 0.4}, {Lambda: 25}, {Lambda: 3000}} {
		fits(t, "Poisson", func() float64 { return float64(s.Poisson(d.Lambda)) }, d.CDF, around(d.Mean(), d.StdDev())...)
	}
	for _, d := range []distuv.Beta{{Alpha: 1e-8, Beta: 3e-8}, {Alpha: 0.3, Beta: 2}, {Alpha: 5, Beta: 7}} {
		fits(t, "beta", func() float64 { return s.Beta(d.Alpha, d.Beta) }, d.CDF, 0.1, 0.3, 0.6)
	}
}

func TestTakeIsHypergeometric(t *testing.T) {
	s, counts, kept := New(1, "test"), []float64{6, 1, 13}, make([]float64, 3)
	fits(t, "take", func() float64 {
		if s.Take(kept, counts, 20, 8); kept[0]+kept[1]+kept[2] != 8 {
			t.Fatalf("took %v", kept)
		}
		return kept[0]
	}, func(x float64) (p float64) {
		for k := range int(x) + 1 {
			p += float64(combin.Binomial(6, k)*combin.Binomial(14, 8-k)) / float64(combin.Binomial(20, 8))
		}
		return p
	}, 0, 1, 2, 3, 4)
}

func TestDrawsDependOnSeedPurposeAndRow(t *testing.T) {
	first := func(seed int64, purpose, key string, number int64) uint64 {
		s := New(seed, purpose)
		s.Start(key, number)
		return s.Bits()
	}
	distinct := map[uint64]bool{}
	for _, v := range []uint64{first(1, "a", "r", 0), first(1, "a", "r", 0), first(2, "a", "r", 0), first(1, "b", "r", 0), first(1, "a", "s", 0), first(1, "a", "r", 1), first(1, "", "ar", 0)} {
		distinct[v] = true
	}
	if len(distinct) != 6 {
		t.Fatalf("%d distinct draws, want 6", len(distinct))
	}
}
