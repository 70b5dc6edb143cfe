package evalue

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/combin"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

var shares = []float64{0.5, 0.375, 0.125}

func nullOf(alpha0 float64, tree *dmcore.Tree) *dmcore.Model {
	return Matrix{Scaled(shares, 8)}.Fit(tree, dmcore.FitOptions{Alpha0: alpha0})
}

func forEachNull(check func(m *dmcore.Model)) {
	for _, tree := range []*dmcore.Tree{nil, Must(dmcore.NewTree([]string{"root", "0", "pair", "1", "2"}, []uint32{0, 0, 0, 2, 2}))} {
		for _, alpha0 := range []float64{dmcore.FloorAlpha0, 0.7, 30, math.Inf(1)} {
			check(nullOf(alpha0, tree))
		}
	}
}

// expectation sums f over every row of the given total.
func expectation(m *dmcore.Model, total int, f func(row []float64) float64) (sum float64) {
	for _, row := range Rows(len(shares), total) {
		sum += math.Exp(LogProb(m, row)) * f(row)
	}
	return sum
}

// overThinnings sums f over every way to split counts in half.
func overThinnings(counts []float64, f func(train []float64) float64) (sum float64) {
	for trained := range int(Sum(counts)) + 1 {
		for _, train := range Rows(len(counts), trained) {
			chance := math.Exp2(-Sum(counts))
			for i, x := range counts {
				if train[i] > x {
					chance = 0
					break
				}
				chance *= float64(combin.Binomial(int(x), int(train[i])))
			}
			if chance > 0 {
				sum += chance * f(train)
			}
		}
	}
	return sum
}

func TestRowEValuesHaveExpectationOne(t *testing.T) {
	forEachNull(func(m *dmcore.Model) {
		judge := NewJudge(m, 1, 1)
		for total := 1; total <= 7; total++ {
			Near(t, "E of the concentration mixture", expectation(m, total, func(row []float64) float64 {
				split := Split(m, row)
				return math.Exp(concentrations(m, &split).LogE)
			}), 1, 1e-12)
			for _, smoothing := range []float64{0, 0.5} {
				Near(t, "E of the split e-value", expectation(m, total, func(row []float64) float64 {
					product := 1.0
					for _, p := range Split(m, row).Parts {
						product *= overThinnings(p.Counts, func(train []float64) float64 { return math.Exp(judge.splitRatio(&p, train, Sum(train), smoothing)) })
					}
					return product
				}), 1, 1e-12)
			}
		}
	})
}

func TestProcessHasExpectationOne(t *testing.T) {
	forEachNull(func(m *dmcore.Model) {
		var from func(rows Matrix) float64
		from = func(rows Matrix) float64 {
			if len(rows) < 3 {
				return expectation(m, 4-len(rows), func(row []float64) float64 { return from(append(rows[:len(rows):len(rows)], row)) })
			}
			process, logProcess := NewProcess(m), 0.0
			for _, row := range rows {
				split := Split(m, row)
				e := concentrations(m, &split)
				logProcess = process.Add(&split, &e)
			}
			return math.Exp(logProcess)
		}
		Near(t, "E of the process after three rows", from(nil), 1, 1e-12)
	})
}

func TestConformalBetsHaveExpectationOne(t *testing.T) {
	for k := range bets(0.5) {
		// Substitutions that make each density a polynomial.
		integrand := func(u float64) float64 { return math.Exp(bets(math.Pow(u, 20))[k]) * 20 * math.Pow(u, 19) }
		if k == 4 {
			integrand = func(u float64) float64 { return math.Exp(bets(1 - u*u)[k]) * 2 * u }
		}
		Near(t, "the integral of a bet", quad.Fixed(integrand, 0, 1, 10, nil, 0), 1, 1e-12)
	}
}

// Two simpler ratios look like the split e-value, and are none. On a null where their
// expectations are well above 1, that of ours must not be.
func TestSplitIsAnEValueWhereShortcutsAreNot(t *testing.T) {
	const (
		alpha0 = 3
		total  = 6
	)
	m := nullOf(alpha0, nil)
	judge := NewJudge(m, 1, 1)
	nullAlphas := Scaled(shares, alpha0)

	ours := expectation(m, total, func(row []float64) float64 {
		part := Split(m, row).Parts[0]
		return overThinnings(part.Counts, func(train []float64) float64 {
			return math.Exp(judge.splitRatio(&part, train, Sum(train), 0))
		})
	})
	Near(t, "E of the split e-value", ours, 1, 1e-12)

	// The whole row, scored under its own composition.
	plugIn := expectation(m, total, func(row []float64) float64 {
		return math.Exp(LogDM(Scaled(row, alpha0/Sum(row)), row) - LogDM(nullAlphas, row))
	})
	// A split whose denominator ignores what the training half says of the other.
	marginal := expectation(m, total, func(row []float64) float64 {
		return overThinnings(row, func(train []float64) float64 {
			if Sum(train) == 0 {
				return 1
			}
			eval := []float64{row[0] - train[0], row[1] - train[1], row[2] - train[2]}
			return math.Exp(LogDM(Scaled(train, alpha0/Sum(train)), eval) - LogDM(nullAlphas, eval))
		})
	})
	t.Logf("expectations: ours %.3f, plug-in %.3f, marginal denominator %.3f", ours, plugIn, marginal)
	if plugIn < 2 || marginal < 1.2 {
		t.Error("this null does not tell the shortcuts from an e-value")
	}
}

func TestFalseAlarmsStayWithinTheLevel(t *testing.T) {
	const streams, level = 1000, 0.05
	m, r := nullOf(20, nil), Rand(1)
	alarms := map[string]int{}
	for stream := range int64(streams) {
		judge := NewJudge(m, 1, stream)
		next := func(alpha0 float64, key string) (dmcore.Split, Evidence) {
			split := Split(m, Urn(r, alpha0, shares, 1+r.IntN(40)))
			return split, judge.Mixture(key, &split)
		}
		// The calibrated mode gets rows that the model does not describe.
		var reference []float64
		for i := range 20 {
			split, e := next(2, "reference "+strconv.Itoa(i))
			reference = append(reference, Strangeness(&split, &e))
		}
		process, conformal, product := NewProcess(m), NewConformal(reference, stream), 0.0
		peaks := map[string]float64{}
		for i := range 60 {
			key := strconv.Itoa(i)
			split, e := next(20, key)
			product += judge.Split(key, &split).LogE
			peaks["mixture"], peaks["split"] = max(peaks["mixture"], process.Add(&split, &e)), max(peaks["split"], product)
			split, e = next(2, key)
			_, logProcess := conformal.Add(key, Strangeness(&split, &e))
			peaks["calibrated"] = max(peaks["calibrated"], logProcess)
		}
		for mode, peak := range peaks {
			if peak >= -math.Log(level) {
				alarms[mode]++
			}
		}
	}
	for mode, n := range alarms {
		if n > streams*level {
			t.Errorf("%s: %d false alarms in %d streams", mode, n, streams)
		}
	}
}

func TestFadingSurvivesRescaling(t *testing.T) {
	m := nullOf(20, nil)
	l, part := newLearner(m, 1.5, 1), Split(m, []float64{1, 2, 9}).Parts[0]
	var first float64
	for i := range 2000 {
		logs := []float64{0}
		l.predict(m, &part, logs)
		l.learn(m, &part)
		if i == 100 {
			first = logs[0]
		} else if i > 100 {
			Near(t, "the prediction of an unchanging row", logs[0], first, 1e-12)
		}
	}
}
