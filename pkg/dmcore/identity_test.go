package dmcore_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

// The paper's identities. Each right-hand side is written out here, from math.Lgamma.

const identityTolerance = 1e-10

func logNB(size, p, x float64) float64 {
	if size == 0 && x == 0 {
		return 0
	}
	return LogGamma(x+size) - LogGamma(size) - LogGamma(x+1) + size*math.Log(p) + x*math.Log1p(-p)
}

func independentNB(sizes []float64, p float64, row []float64) (sum float64) {
	for j, x := range row {
		sum += logNB(sizes[j], p, x)
	}
	return sum
}

// forAllNulls checks a property of a row under a model and its Dirichlet parameters.
func forAllNulls(t *testing.T, property func(t *rapid.T, model *dmcore.Model, alphas, row []float64)) {
	t.Helper()
	forAll(t, func(t *rapid.T, m Matrix) {
		for _, alpha0 := range []float64{1, 8, 66, 4700} {
			property(t, m.Fit(nil, dmcore.FitOptions{Alpha0: alpha0}), Scaled(m.Shares(), alpha0), m[0])
		}
	})
}

func TestConditionedNegativeBinomialsAreTheDM(t *testing.T) {
	forAllNulls(t, func(t *rapid.T, model *dmcore.Model, alphas, row []float64) {
		for _, p := range []float64{0.01, 0.5, 0.97} {
			Near(t, "log probability", LogProb(model, row), independentNB(alphas, p, row)-logNB(Sum(alphas), p, Sum(row)), identityTolerance)
		}
	})
}

func TestNegativeBinomialContrastIsTheDMs(t *testing.T) {
	forAllNulls(t, func(t *rapid.T, model *dmcore.Model, alphas, row []float64) {
		n, alpha0 := Sum(row), Sum(alphas)
		p := alpha0 / (n + alpha0)
		Near(t, "contrast", Sum(terms(model, row)), independentNB(Scaled(row, alpha0/n), p, row)-independentNB(alphas, p, row), identityTolerance)
	})
}

func logDNM(failures, failureAlpha float64, alphas, row []float64) float64 {
	all, draws := failureAlpha+Sum(alphas), failures+Sum(row)
	sum := LogGamma(draws) - LogGamma(failures) + LogGamma(all) - LogGamma(all+draws) + LogGamma(failureAlpha+failures) - LogGamma(failureAlpha)
	for j, x := range row {
		if x > 0 {
			sum += LogGamma(alphas[j]+x) - LogGamma(alphas[j]) - LogGamma(x+1)
		}
	}
	return sum
}

func TestConditionedDirichletNegativeMultinomialIsTheDM(t *testing.T) {
	forAllNulls(t, func(t *rapid.T, model *dmcore.Model, alphas, row []float64) {
		// The total alone is of the same family, with the categories merged.
		total := logDNM(7, 2.5, []float64{Sum(alphas)}, []float64{Sum(row)})
		Near(t, "log probability", LogProb(model, row), logDNM(7, 2.5, alphas, row)-total, identityTolerance)
	})
}

func TestMassSumsToOne(t *testing.T) {
	for seed := range uint64(5) {
		m := append(Random(seed, 3, 4, 10, 20), []float64{1, 1, 1, 1})
		for _, alpha0 := range []float64{dmcore.FloorAlpha0, 0.3, 19, 1e12, math.Inf(1)} {
			model, sum := m.Fit(nil, dmcore.FitOptions{Alpha0: alpha0}), 0.0
			for _, row := range Rows(4, 3+4*int(seed)) {
				sum += math.Exp(LogProb(model, row))
			}
			Near(t, "the sum of all probabilities", sum, 1, identityTolerance)
		}
	}
}

func TestSaturatedDMTendsToTheMultinomial(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		row, n := m[0], Sum(m[0])
		want := LogGamma(n + 1)
		for _, x := range row {
			if x > 0 {
				want += x*math.Log(x/n) - LogGamma(x+1)
			}
		}
		saturated, last := m[:1].Fit(nil, dmcore.FitOptions{}), math.Inf(-1)
		for alpha0 := 1.0; alpha0 < 1e17; alpha0 *= 100 {
			got := LogProb(saturated.WithAlpha0(alpha0), row)
			if got < last-identityTolerance || got > want+identityTolerance {
				t.Fatalf("at alpha0 %g: %v, after %v, toward %v", alpha0, got, last, want)
			}
			last = got
		}
		Near(t, "the limit", last, want, identityTolerance)
	})
}
