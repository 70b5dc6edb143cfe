package dmcore_test

import (
	"math"
	"slices"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

// The oracle of PoolShrink follows the definition, and shares no step with the product.
// It takes each node's likelihood from dense rows and math.Lgamma, integrates on a grid
// of its own, and finds every maximum by search, where the product has EM and Newton.

// An oracleNode is an inner node of the tree, with the counts below its children.
type oracleNode struct {
	name     string
	rows     Matrix
	logShare float64
	logLiks  []float64 // at each point of the oracle's grid
}

// The oracle's grid of log α.
const (
	oracleLow    = -8.0
	oracleStep   = 0.1
	oraclePoints = 240
)

func oraclePoint(k int) float64 { return oracleLow + oracleStep*float64(k) }

func (n *oracleNode) logLik(logAlpha float64) float64 {
	return denseLogLik(n.rows, Scaled(n.rows.Shares(), math.Exp(logAlpha)))
}

func oracleNodes(tree *dmcore.Tree, m Matrix) []oracleNode {
	var nodes []oracleNode
	for node := range uint32(tree.Len()) {
		n := oracleNode{name: tree.Name(node)}
		var own, all float64
		for _, row := range m {
			counts := below(tree, node, row)
			n.rows = append(n.rows, counts)
			own += Sum(counts)
			all += Sum(row)
		}
		if own == 0 {
			continue
		}
		n.logShare = math.Log(own / all)
		for k := range oraclePoints {
			n.logLiks = append(n.logLiks, n.logLik(oraclePoint(k)))
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// An oraclePrior says log α ~ Normal(intercept + slope·logShare, sd²).
type oraclePrior struct{ intercept, slope, sd float64 }

func (p oraclePrior) logDensity(n *oracleNode, logAlpha float64) float64 {
	z := (logAlpha - p.intercept - p.slope*n.logShare) / p.sd
	return -z*z/2 - math.Log(p.sd*math.Sqrt(2*math.Pi))
}

// logMarginal is Σ log ∫ likelihood·prior, over the nodes.
func (p oraclePrior) logMarginal(nodes []oracleNode) float64 {
	var sum float64
	for i := range nodes {
		n := &nodes[i]
		peak := slices.Max(n.logLiks)
		var integral float64
		for k, logLik := range n.logLiks {
			integral += oracleStep * math.Exp(logLik-peak+p.logDensity(n, oraclePoint(k)))
		}
		sum += peak + math.Log(integral)
	}
	return sum
}

func (p oraclePrior) posteriorMode(n *oracleNode) float64 {
	logPosterior := func(x []float64) float64 { return n.logLik(x[0]) + p.logDensity(n, x[0]) }
	return search(logPosterior, []float64{0})[0]
}

func fitOraclePrior(nodes []oracleNode) oraclePrior {
	priorAt := func(x []float64) oraclePrior {
		return oraclePrior{intercept: x[0], slope: x[1], sd: math.Exp(x[2])}
	}
	logMarginal := func(x []float64) float64 { return priorAt(x).logMarginal(nodes) }
	return priorAt(search(logMarginal, []float64{0, 0, 1}))
}

// search maximizes f from x. It steps along each axis while that helps, and then halves the step.
func search(f func(x []float64) float64, x []float64) []float64 {
	best := f(x)
	for step := 0.5; step > 1e-6; {
		before := best
		for axis := range x {
			for _, move := range []float64{step, -step} {
				next := slices.Clone(x)
				next[axis] += move
				value := f(next)
				if value > best {
					x = next
					best = value
				}
			}
		}
		if best == before {
			step /= 2
		}
	}
	return x
}

// shrinkCase returns clades of three leaves, whose log α follows their share, with noise.
// The last clade has one count, and so no information.
//
// The rows are few and the tree above the clades is binary, so every likelihood is broad.
// The prior then moves every node, and the product's grid is fine enough. It is not for
// a sharp likelihood: with all clades under the root, the modes are off by up to 0.17.
func shrinkCase() (*dmcore.Tree, Matrix) {
	const (
		clades = 24
		leaves = 3
		rows   = 4
	)
	r := Rand(1)
	m := make(Matrix, rows)
	for clade := range clades - 1 {
		depth := 20 * math.Exp(0.15*float64(clade))
		alpha := depth / 20 * math.Exp(1.2*r.NormFloat64())
		shares := Shares(r, leaves)
		for i := range m {
			total := 2 + int(depth*r.ExpFloat64())
			m[i] = append(m[i], Urn(r, alpha, shares, total)...)
		}
	}
	for i := range m {
		m[i] = append(m[i], make([]float64, leaves)...)
	}
	m[0][len(m[0])-1] = 1

	// The inner nodes are numbered as in a binary heap, and the last of them are the clades.
	parentOf := func(node int) int { return (node - 1) / 2 }
	cladeOf := func(col int) int { return clades - 1 + col/leaves }
	return treeOf(2*clades-1, clades*leaves, parentOf, cladeOf), m
}

func TestShrinkIsThePosteriorModeUnderTheBestPrior(t *testing.T) {
	// The product's grid has steps of 0.75, and its EM stops at a change of 1e-4.
	const tolerance = 5e-3 // in log α

	tree, m := shrinkCase()
	model := m.Fit(tree, dmcore.FitOptions{Pool: dmcore.PoolShrink})
	fitted := map[string]float64{}
	for _, b := range model.Blocks {
		fitted[model.Key(b.Node)] = math.Log(b.Alpha0)
	}
	nodes := oracleNodes(tree, m)
	if len(nodes) != len(fitted) {
		t.Fatalf("the model has %d blocks, want %d", len(fitted), len(nodes))
	}
	worstError := func(p oraclePrior) float64 {
		var worst float64
		for i := range nodes {
			worst = max(worst, math.Abs(fitted[nodes[i].name]-p.posteriorMode(&nodes[i])))
		}
		return worst
	}

	best := fitOraclePrior(nodes)
	t.Logf("the prior is %+v, and the worst error %.2g", best, worstError(best))
	Near(t, "the worst error in log alpha", worstError(best), 0, tolerance)

	// The comparison must tell the best prior from one that is a little off.
	for _, wrong := range []oraclePrior{
		{intercept: best.intercept + 0.05, slope: best.slope, sd: best.sd},
		{intercept: best.intercept, slope: best.slope + 0.02, sd: best.sd},
		{intercept: best.intercept, slope: best.slope, sd: best.sd * 1.05},
		{intercept: best.intercept, slope: best.slope, sd: best.sd / 1.05},
	} {
		if worstError(wrong) <= tolerance {
			t.Errorf("the wrong prior %+v passes too", wrong)
		}
	}
}
