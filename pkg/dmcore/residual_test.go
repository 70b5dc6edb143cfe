package dmcore_test

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

func TestMain(m *testing.M) {
	Check(flag.Set("rapid.seed", "1")) // the command line may still override it
	Check(flag.Set("rapid.nofailfile", "true"))
	os.Exit(m.Run())
}

// forAll checks a property on random matrices, from very bursty to multinomial. The
// property must fail through its own t, so that rapid can shrink the matrix.
func forAll(t *testing.T, property func(t *rapid.T, m Matrix)) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		rows := rapid.IntRange(2, 20).Draw(t, "rows")
		cols := rapid.IntRange(2, 40).Draw(t, "cols")
		alpha0 := math.Pow(10, rapid.Float64Range(-1, 4).Draw(t, "log10 alpha0"))
		depth := rapid.IntRange(2, 200).Draw(t, "depth")
		property(t, Random(seed, rows, cols, alpha0, depth))
	})
}

func terms(model *dmcore.Model, row []float64) []float64 {
	p := Split(model, row).Parts[0]
	dmcore.NewKernel(model).Terms(&p, p.Counts)
	return p.Counts
}

func TestTermsFollowTheirDefinition(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		model, shares := m.Fit(nil, dmcore.FitOptions{}), m.Shares()
		for _, alpha0 := range []float64{1e-8, 3, 4700, 1e15, 1e30} {
			row := m[0]
			cols, counts := Sparse(row)
			got := terms(model.WithAlpha0(alpha0), row)
			if len(got) != len(cols) {
				t.Fatalf("%d terms for %d nonzeros", len(got), len(cols))
			}
			for i, x := range counts {
				var want float64
				for k := range int(x) {
					want += math.Log((alpha0*x/Sum(row) + float64(k)) / (alpha0*shares[cols[i]] + float64(k)))
				}
				Near(t, "term", got[i], want, 1e-11)
			}
		}
	})
}

func TestTermsAgainstTheMultinomial(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		model := m.Fit(nil, dmcore.FitOptions{Alpha0: 25})
		for _, row := range m {
			_, counts := Sparse(row)
			dm, multinomial := terms(model, row), terms(model.WithAlpha0(math.Inf(1)), row)
			near, nearer := terms(model.WithAlpha0(1e8), row), terms(model.WithAlpha0(1e9), row)
			for i, x := range counts {
				switch gap := multinomial[i] - near[i]; {
				case x == 1 && dm[i] != multinomial[i]:
					t.Fatalf("a singleton has %v, and %v under the multinomial", dm[i], multinomial[i])
				case math.Abs(dm[i]) > math.Abs(multinomial[i]) || math.Signbit(dm[i]) != math.Signbit(multinomial[i]):
					t.Fatalf("%v is not a shrunk %v", dm[i], multinomial[i])
				case math.Abs(gap) > 1e-8:
					Near(t, "the gap's fall over a decade of alpha0", gap/(multinomial[i]-nearer[i]), 10, 1e-3)
				}
			}
		}
	})
}

func TestIdenticalRows(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		row := append(Scaled(m[0], 1), 1, 2)
		same := Matrix{row, row, Scaled(row, 7), Scaled(row, 1e9)}
		for _, method := range []dmcore.Method{dmcore.Newton, dmcore.FixedPoint, dmcore.Moments} {
			model := same[:3].Fit(nil, dmcore.FitOptions{Method: method})
			if e := model.Fit.Shared; !math.IsInf(e.Alpha0, 1) || e.Status != dmcore.Infinite {
				t.Fatalf("%s: %+v", method, e)
			}
			for _, row := range same {
				for _, term := range terms(model, row) {
					Near(t, "term", term, 0, 0)
				}
			}
		}
	})
}

func TestBadCountsAreRefused(t *testing.T) {
	for _, x := range []float64{0, -1, 1.5, math.NaN(), math.Inf(1), 1 << 54} {
		if err := dmcore.NewTally(nil).Add("", []uint32{0, 1}, []float64{3, x}); err == nil {
			t.Errorf("the count %v is taken", x)
		}
	}
	tally := dmcore.NewTally(nil)
	for i := range 1024 {
		if err := tally.Add("", []uint32{0}, []float64{1 << 53}); (err != nil) != (i == 1023) {
			t.Fatalf("row %d: %v", i, err)
		}
	}
}
