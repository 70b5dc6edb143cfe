package dmcore_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

func denseLogLik(m Matrix, alphas []float64) (sum float64) {
	for _, row := range m {
		sum += LogDM(alphas, row)
	}
	return sum
}

func TestFitIsTheMaximum(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		var heights []float64
		newton := m.Fit(nil, dmcore.FitOptions{})
		fixed := m.Fit(nil, dmcore.FitOptions{Method: dmcore.FixedPoint, Trace: func(_ int, it dmcore.Iterate) { heights = append(heights, it.LogLik) }})
		e := newton.Fit.Shared
		if !newton.Fit.Converged || !fixed.Fit.Converged {
			t.Fatal("no convergence")
		}
		Near(t, "the fixed point's alpha0", fixed.Fit.Shared.Alpha0, e.Alpha0, 1e-8)
		for i := 1; i < len(heights); i++ {
			Near(t, "the fixed point's fall in likelihood", min(heights[i], heights[i-1]), heights[i-1], 1e-12)
		}
		at := func(alpha0 float64) float64 { return denseLogLik(m, Scaled(m.Shares(), alpha0)) }
		for alpha0 := 1e-4; alpha0 < 1e5; alpha0 *= 3 {
			if at(alpha0) > newton.LogLik()+1e-7 {
				t.Fatalf("alpha0 %g beats the fit %+v", alpha0, e)
			}
		}
		if e.Status == dmcore.Interior && e.Alpha0 < 1e3 {
			const h = 0.01
			below, top, above := at(e.Alpha0/math.Exp(h)), at(e.Alpha0), at(e.Alpha0*math.Exp(h))
			Near(t, "loglik", newton.LogLik(), top, 1e-10)
			Near(t, "the distance from the maximum", (above-below)/(2*top-above-below)*h/2, 0, 1e-4)
			Near(t, "the standard error", e.StdErr, h/math.Sqrt(2*top-above-below), 1e-3)
		}
	})
}

func TestBoundaries(t *testing.T) {
	for _, c := range []struct {
		m      Matrix
		alpha0 float64
		status dmcore.Status
	}{
		{Matrix{{5, 0}, {0, 9}, {3, 0}}, dmcore.FloorAlpha0, dmcore.Floor},
		{Matrix{{1, 0}, {0, 1}, {1, 0}}, math.Inf(1), dmcore.Uninformative},
		{Matrix{{4}, {7}}, math.Inf(1), dmcore.Uninformative},
		{Matrix{{5, 6}, {6, 5}}, math.Inf(1), dmcore.Infinite},
		{Matrix{{5, 60, 1}}, math.Inf(1), dmcore.Infinite},
	} {
		for _, opts := range []dmcore.FitOptions{{}, {Method: dmcore.FixedPoint}, {Joint: true}} {
			model := c.m.Fit(nil, opts)
			if e := model.Fit.Shared; e.Alpha0 != c.alpha0 || e.Status != c.status {
				t.Errorf("%v, %+v: %+v", c.m, opts, e)
			}
			if sum := Sum(terms(model, c.m[0])) + model.LogLik(); math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("%v: terms and loglik add up to %v", c.m, sum)
			}
		}
	}
	if _, err := dmcore.Fit(Matrix{}.Stats(nil), dmcore.FitOptions{}); !errors.Is(err, dmcore.ErrNoCounts) {
		t.Errorf("fitting nothing: %v", err)
	}
}

// As counts grow the fit tends to that of a Dirichlet, and takes no longer.
func TestHugeCounts(t *testing.T) {
	deep := func(factor float64) float64 {
		return Matrix{Scaled([]float64{1, 5, 2}, factor), Scaled([]float64{4, 3, 1}, factor), Scaled([]float64{2, 2, 4}, factor)}.Fit(nil, dmcore.FitOptions{}).Fit.Shared.Alpha0
	}
	Near(t, "alpha0", deep(1e15), deep(1e9), 1e-7)
}

func TestEstimatesRecoverAlpha0(t *testing.T) {
	m := Random(1, 2000, 30, 50, 100)
	for _, method := range []dmcore.Method{dmcore.Newton, dmcore.Moments, dmcore.PlainFixedPoint} {
		Near(t, string(method), m.Fit(nil, dmcore.FitOptions{Method: method}).Fit.Shared.Alpha0, 50, 0.04)
	}
}

func TestJointFit(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		newton, fixed := m.Fit(nil, dmcore.FitOptions{Joint: true}), m.Fit(nil, dmcore.FitOptions{Joint: true, Method: dmcore.FixedPoint})
		if !newton.Fit.Converged || !fixed.Fit.Converged || newton.LogLik() < m.Fit(nil, dmcore.FitOptions{}).LogLik()-1e-9 {
			t.Fatal("the joint fit is unfinished, or below the fixed composition")
		}
		Near(t, "the fixed point's loglik", fixed.LogLik(), newton.LogLik(), 1e-10)
		if e := newton.Fit.Shared; e.Status != dmcore.Interior || e.Alpha0 > 1e3 {
			return
		}
		alphas := make([]float64, len(m[0]))
		for j := range alphas {
			if key, ok := newton.Keys().Find(Numbered(0).Key(uint32(j))); ok {
				alphas[j] = newton.Fit.Shared.Alpha0 * newton.Cols[key].Share
			}
		}
		top := denseLogLik(m, alphas)
		Near(t, "loglik", newton.LogLik(), top, 1e-10)
		for j := range alphas {
			for _, factor := range []float64{0.999, 1.001} {
				moved := Scaled(alphas, 1)
				if moved[j] *= factor; denseLogLik(m, moved) > top+1e-9 {
					t.Fatalf("moving alpha %d improves the joint fit", j)
				}
			}
		}
	})
}

func TestStrata(t *testing.T) {
	batches := map[string]Matrix{"a": Random(1, 40, 12, 10, 50), "b": Random(2, 30, 9, 80, 50)}
	tally := dmcore.NewTally(nil)
	for name, m := range batches {
		for _, row := range m {
			cols, counts := Sparse(row)
			Check(tally.Add(name, cols, counts))
		}
	}
	stats := tally.Stats(Numbered(0).Key)
	apart := Must(dmcore.Fit(stats, dmcore.FitOptions{PerGroup: true}))
	for i, name := range apart.Groups {
		Near(t, "alpha0 of "+name, apart.Root(i).Alpha0, batches[name].Fit(nil, dmcore.FitOptions{}).Fit.Shared.Alpha0, 0)
	}
	shared := Must(dmcore.Fit(stats, dmcore.FitOptions{}))
	at := func(factor float64) (sum float64) {
		for _, m := range batches {
			sum += denseLogLik(m, Scaled(m.Shares(), factor*shared.Fit.Shared.Alpha0))
		}
		return sum
	}
	if Near(t, "loglik", shared.LogLik(), at(1), 1e-11); at(0.999) > at(1) || at(1.001) > at(1) {
		t.Error("the shared alpha0 is no maximum")
	}
}
