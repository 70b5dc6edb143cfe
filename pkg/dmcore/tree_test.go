package dmcore_test

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

// treeOf makes a tree of the given number of inner nodes, with column j below parentOf(j).
func treeOf(inner, cols int, innerParent, parentOf func(int) int) *dmcore.Tree {
	names, parents := []string{"n0"}, []uint32{0}
	for i := 1; i < inner; i++ {
		names, parents = append(names, "n"+strconv.Itoa(i)), append(parents, uint32(innerParent(i)))
	}
	for j := range cols {
		names, parents = append(names, strconv.Itoa(j)), append(parents, uint32(parentOf(j)))
	}
	return Must(dmcore.NewTree(names, parents))
}

// randomTree has nodes of one child and of many, and spare tips.
func randomTree(m Matrix) *dmcore.Tree {
	r, cols := Rand(uint64(Sum(m[0]))), len(m[0])
	return treeOf(cols, cols+3, r.IntN, func(int) int { return r.IntN(cols) })
}

// below returns a row's counts under each child of a node, by walking up from every leaf.
func below(t *dmcore.Tree, node uint32, row []float64) []float64 {
	counts := make([]float64, t.Len())
	for j, x := range row {
		for v, _ := t.Find(strconv.Itoa(j)); v != 0; v = t.Parent(v) {
			if t.Parent(v) == node {
				counts[v] += x
			}
		}
	}
	return counts
}

func TestLikelihoodFactorizesByNode(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		tree := randomTree(m)
		var fitted, given float64
		for node := range uint32(tree.Len()) {
			var local Matrix
			for _, row := range m {
				if counts := below(tree, node, row); Sum(counts) > 0 {
					local = append(local, counts)
				}
			}
			if local != nil {
				fitted += local.Fit(nil, dmcore.FitOptions{}).LogLik()
				given += denseLogLik(local, Scaled(local.Shares(), 7))
			}
		}
		model := m.Fit(tree, dmcore.FitOptions{})
		Near(t, "the fitted loglik", model.LogLik(), fitted, identityTolerance)
		var scored float64
		for _, row := range m {
			scored += LogProb(model.WithAlpha0(7), row)
		}
		Near(t, "the scored loglik", scored, given, identityTolerance)
	})
}

func TestStarAndTiedTreesAreTheFlatModel(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		flat := m.Fit(nil, dmcore.FitOptions{})
		star := m.Fit(treeOf(1, len(m[0]), nil, func(int) int { return 0 }), dmcore.FitOptions{})
		tied := m.Fit(randomTree(m), dmcore.FitOptions{Pool: dmcore.PoolTied})
		for _, model := range []*dmcore.Model{star, tied} {
			if flat.Fit.Shared.Status == dmcore.Interior {
				Near(t, "alpha0", model.Fit.Shared.Alpha0, flat.Fit.Shared.Alpha0, identityTolerance)
			}
			Near(t, "loglik", model.LogLik(), flat.LogLik(), identityTolerance)
			Near(t, "a row's loglik", LogProb(model, m[0]), LogProb(flat, m[0]), identityTolerance)
		}
		if flat.Size().Cols > 1 {
			Near(t, "a row's terms", Sum(terms(star, m[0])), Sum(terms(flat, m[0])), identityTolerance)
		}
	})
}

func TestCombIsABetaBinomialCascade(t *testing.T) {
	logBeta := func(a, b float64) float64 { return LogGamma(a) + LogGamma(b) - LogGamma(a+b) }
	forAll(t, func(t *rapid.T, m Matrix) {
		k, shares, row := len(m[0]), m.Shares(), m[0]
		model := m.Fit(treeOf(k-1, k, func(i int) int { return i - 1 }, func(j int) int { return min(j, k-2) }), dmcore.FitOptions{Alpha0: 12})
		var want float64
		for j, x := range row[:k-1] {
			left, rest := Sum(row[j+1:]), Sum(shares[j+1:])
			if a, b := 12*shares[j]/(shares[j]+rest), 12*rest/(shares[j]+rest); a > 0 && b > 0 {
				want += LogGamma(x+left+1) - LogGamma(x+1) - LogGamma(left+1) + logBeta(x+a, left+b) - logBeta(a, b)
			}
		}
		Near(t, "log probability", LogProb(model, row), want, identityTolerance)
	})
}

func TestPoolsAreNestedAndMerge(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		tree := randomTree(m)
		merged := Must(readStats(text(m[1:].Stats(tree)) + text(m[:1].Stats(tree))))
		logLik := map[dmcore.Pool]float64{}
		for _, pool := range []dmcore.Pool{dmcore.PoolGlobal, dmcore.PoolDepth, dmcore.PoolShrink, dmcore.PoolNone} {
			model := m.Fit(tree, dmcore.FitOptions{Pool: pool})
			if logLik[pool] = model.LogLik(); text(Must(readModel(text(Must(dmcore.Fit(merged, dmcore.FitOptions{Pool: pool})))))) != text(model) {
				t.Fatalf("%s: merged shards give another model", pool)
			}
		}
		free := logLik[dmcore.PoolNone] + 1e-7
		if !(logLik[dmcore.PoolGlobal] <= logLik[dmcore.PoolDepth]+1e-7 && math.Max(logLik[dmcore.PoolDepth], logLik[dmcore.PoolShrink]) <= free) {
			t.Fatalf("more freedom fits worse: %v", logLik)
		}
	})
}
