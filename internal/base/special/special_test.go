package special

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

func logUniform(r *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }

// sum is the oracle of this file: the defining sum, term by term and compensated.
func sum(lo, hi float64, term func(m float64) float64) float64 {
	var terms []float64
	for m := lo; m < hi; m++ {
		terms = append(terms, term(m))
	}
	return floats.SumCompensated(terms)
}

func relative(t *testing.T, got, want, tolerance float64, what string, args ...float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Fatalf("%s%v = %.17g, want %.17g", what, args, got, want)
	}
}

func TestLog1p(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200000 {
		for _, u := range []float64{logUniform(r, 1e-30, 1e250), logUniform(r, 1e-3, 4)} {
			relative(t, log1p(u), math.Log1p(u), 5e-14, "log1p", u)
		}
	}
}

func TestUrn(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for range 20000 {
		a, lo := logUniform(r, 1e-12, 1e18), math.Floor(logUniform(r, 0.2, 1e4))
		hi := lo + math.Ceil(logUniform(r, 0.5, 500))
		got := Urn(a, lo, hi)
		relative(t, got.Fresh, sum(lo, hi, func(m float64) float64 { return a / (a + m) }), 1e-12, "Fresh", a, lo, hi)
		relative(t, got.Repeat, sum(lo, hi, func(m float64) float64 { return m / (a + m) }), 1e-11, "Repeat", a, lo, hi)
		relative(t, got.Second, sum(lo, hi, func(m float64) float64 { return a * m / (a + m) / (a + m) }), 2e-6, "Second", a, lo, hi)
	}
}

func TestContrast(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	for range 50000 {
		alpha, x, low := logUniform(r, 1e-8, 1e30), math.Ceil(logUniform(r, 0.5, 500)), logUniform(r, 1e-18, 0.5)
		gap := min(low*logUniform(r, 1e-12, 1e12), 0.5)
		want := sum(0, x, func(m float64) float64 { return math.Log1p(alpha * gap / (alpha*low + m)) })
		relative(t, Contrast(alpha, x, low+gap, low, gap), want, 2e-10, "Contrast", alpha, x, low, gap)
		relative(t, Contrast(alpha, x, low, low+gap, -gap), -want, 2e-10, "Contrast", alpha, x, low, -gap)
	}
}

func TestLogMultichoose(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 1))
	for range 20000 {
		a, x := logUniform(r, 1e-25, 1e30), math.Floor(logUniform(r, 0.5, 2000))
		want := sum(0, x, func(m float64) float64 { return math.Log((a + m) / (1 + m)) })
		if got := LogMultichoose(a, x); !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
			t.Fatalf("LogMultichoose(%g, %g) = %.17g, want %.17g", a, x, got, want)
		}
	}
	// Γ(2+x)/x! is x+1, where two log-gammas would cancel completely.
	relative(t, LogMultichoose(2, 1<<53), math.Log(1<<53), 1e-14, "LogMultichoose", 2, 1<<53)
}

func TestLogMinusDigamma(t *testing.T) {
	for z := 1e-6; z < 1e3; z *= 1.7 {
		g, slope := LogMinusDigamma(z)
		digamma := mathext.Digamma(z+20) - sum(0, 20, func(m float64) float64 { return 1 / (z + m) })
		relative(t, g, math.Log(z)-digamma, 1e-10, "g", z)
		relative(t, slope, 1-z*mathext.Zeta(2, z), 1e-10, "slope", z)
	}
}

func TestDeviance(t *testing.T) {
	for _, ratio := range []float64{1e-9, 0.5, 0.93, 0.99, 1.01, 1.09, 1.2, 1e9} {
		relative(t, Deviance(7, 7*ratio, 7-7*ratio), 7*(ratio-1-math.Log(ratio)), 1e-11, "Deviance", ratio)
	}
	relative(t, Deviance(1, 1-1e-12, 1e-12), 0.5e-24, 1e-11, "Deviance near a tie")
}

// The Go version is the oracle of the vector one.
func TestDeepIsContrast(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	var d Deep
	for range 2000 {
		var want []float64
		for range r.IntN(DeepRun + 1) {
			alpha, x, q, p := logUniform(r, 1e-8, 1e30), math.Ceil(logUniform(r, 1, 1e15)), logUniform(r, 1e-18, 1), logUniform(r, 1e-18, 1)
			if r.IntN(2) == 0 {
				alpha, x, q = logUniform(r, 1, 1e6), math.Ceil(logUniform(r, 1, 1e4)), p*(1+logUniform(r, 1e-7, 1))
			}
			if d.Add(alpha, x, q, p, q-p) {
				want = append(want, math.Abs(Contrast(alpha, x, q, p, q-p)))
			}
		}
		if got := d.Sizes(); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
