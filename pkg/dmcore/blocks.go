package dmcore

import (
	"cmp"
	"math"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/base/special"
)

// A block is a Block with the statistics that its fit needs.
type block struct {
	*Block
	cols   []Col
	stats  []colStats // parallel to cols
	totals histogram
	// scale multiplies a pool's value to give this block's concentration.
	scale float64
}

// layOut arranges statistics into a model that lacks only its concentrations.
func layOut(s *Stats) (*Model, []block, error) {
	m := &Model{}
	var features label.Dict
	if s.tree != nil {
		var err error
		if m.Tree, err = observedTree(s); err != nil {
			return nil, nil, err
		}
	}
	cols := 0
	for _, g := range s.groups {
		cols += len(g.cols)
	}
	m.Cols = make([]Col, 0, cols)

	var blocks []block
	add := func(node uint32, totals histogram, stats []colStats, key func(string) uint32) {
		b := Block{Group: len(m.Groups) - 1, Node: node, First: uint32(len(m.Cols)), Rows: totals.rows(), Total: totals.sum()}
		for _, col := range stats {
			sum := col.counts.sum()
			m.Cols = append(m.Cols, Col{Key: key(col.name), Block: uint32(len(m.Blocks)), Sum: sum, Rows: col.counts.rows(), Share: float64(sum) / float64(b.Total)})
		}
		b.End = uint32(len(m.Cols))
		m.Blocks, blocks = append(m.Blocks, b), append(blocks, block{cols: m.Cols[b.First:b.End], stats: stats, totals: totals, scale: 1})
	}
	for _, g := range s.groups {
		if m.Groups = append(m.Groups, g.name); m.Tree == nil {
			add(0, g.totals, g.cols, func(name string) uint32 { key, _ := features.Add(name); return key })
			continue
		}
		g.eachNode(m.Tree, func(node uint32, totals histogram, children []colStats) {
			add(node, totals, children, func(name string) uint32 { key, _ := m.Tree.Find(name); return key })
		})
	}
	for i := range blocks {
		blocks[i].Block = &m.Blocks[i]
	}
	if m.keys = features.List(); m.Tree != nil {
		m.keys = m.Tree.names
	}
	return m, blocks, m.index()
}

// observedTree prunes the nodes without counts, and hangs the features that the
// tree lacks from its root.
func observedTree(s *Stats) (*Tree, error) {
	observed := make([]bool, s.tree.Len())
	var strays []string
	for _, g := range s.groups {
		for _, col := range g.cols {
			if node, ok := s.tree.Find(col.name); ok {
				observed[node] = true
			} else {
				strays = append(strays, col.name)
			}
		}
	}
	var names []string
	var parents []uint32
	renumbered := make([]uint32, s.tree.Len())
	for node := range uint32(s.tree.Len()) {
		if node == 0 || observed[node] {
			renumbered[node] = uint32(len(names))
			names, parents = append(names, s.tree.Name(node)), append(parents, renumbered[s.tree.Parent(node)])
		}
	}
	slices.SortFunc(strays, label.Compare)
	strays = slices.Compact(strays)
	return NewTree(append(names, strays...), append(parents, make([]uint32, len(strays))...))
}

// eachNode visits the inner nodes that have counts in g. The totals of a node are
// the counts of the branch above it.
func (g *groupStats) eachNode(t *Tree, visit func(node uint32, totals histogram, children []colStats)) {
	byNode := make([]*colStats, t.Len())
	nodes := make([]uint32, len(g.cols))
	for i := range g.cols {
		nodes[i], _ = t.Find(g.cols[i].name)
		byNode[nodes[i]] = &g.cols[i]
	}
	byNode[0] = &colStats{counts: g.totals}
	slices.SortFunc(nodes, func(a, b uint32) int { return cmp.Or(cmp.Compare(t.Parent(a), t.Parent(b)), cmp.Compare(a, b)) })
	sorted := make([]colStats, len(nodes))
	start := 0
	for i, node := range nodes {
		sorted[i] = *byNode[node]
		if parent := t.Parent(node); i+1 == len(nodes) || t.Parent(nodes[i+1]) != parent {
			visit(parent, byNode[parent].counts, sorted[start:i+1])
			start = i + 1
		}
	}
}

// informative reports whether the likelihood depends on the concentration at all.
func (b *block) informative() bool { return len(b.cols) > 1 && b.Total > b.Rows }

// logLik includes the multinomial coefficient.
func (b *block) logLik(alpha float64) float64 {
	if len(b.cols) == 1 {
		return 0
	}
	sum := -b.totals.sumOf(func(n float64) float64 { return special.LogMass(alpha, 1, n) })
	for j := range b.cols {
		share := b.cols[j].Share
		sum += b.stats[j].counts.sumOf(func(x float64) float64 { return special.LogMass(alpha, share, x) })
	}
	return sum
}

// A slope holds the derivatives of a log-likelihood in log α.
type slope struct {
	score, curvature float64
	// fresh is the denominator of the fixed-point map α·(1 + score/fresh).
	fresh float64
}

func (b *block) slope(alpha float64) slope {
	if !b.informative() {
		return slope{}
	}
	var cols special.UrnSums
	for j := range b.cols {
		cols = cols.Plus(1, b.stats[j].counts.urn(alpha*b.cols[j].Share))
	}
	rows := b.totals.urn(alpha)
	// The two forms of the score are equal. Take the one with less to cancel.
	s := slope{cols.Fresh - rows.Fresh, cols.Slope - rows.Slope, rows.Fresh}
	if rows.Repeat < rows.Fresh {
		s.score = rows.Repeat - cols.Repeat
	}
	return s
}

// fitBaselines sets what the other families of residuals need.
func (b *block) fitBaselines() {
	rows, total, k := float64(b.Rows), float64(b.Total), float64(len(b.cols))
	squares := b.totals.sumOf(square)
	for j := range b.cols {
		// Σ(x-μ)² = Σμ + Σμ²/θ, with μ = nπ.
		c, p := &b.cols[j], float64(b.cols[j].Sum)/total
		excess := b.stats[j].counts.sumOf(square) - 2*p*b.stats[j].cross.float() + p*p*squares - float64(c.Sum)
		if c.Theta = math.Inf(1); excess > 0 {
			c.Theta = p * p * squares / excess
		}
	}

	// The Dirichlet is fitted to q = (x+1)/(n+K), with composition π. Its score is
	// zero where Σπ·g(απ) - g(α) is the mean of KL(π‖q), with g = log - ψ.
	share := func(j int) float64 { return (float64(b.cols[j].Sum) + rows) / (total + rows*k) }
	divergence := b.totals.sumOf(func(n float64) float64 { return math.Log(n + k) }) / rows
	for j := range b.cols {
		divergence += share(j) * (math.Log(share(j)) - b.stats[j].counts.sumOf(math.Log1p)/rows)
	}
	const most = 1e9 // for rows that are all alike
	if b.DirichletAlpha0 = most; divergence*2*most <= k-1 || k == 1 {
		return
	}
	guess := math.Log((k - 1) / (2 * divergence)) // 1/2z < g(z) < 1/z brackets the root
	best := climb{slope: func(logAlpha float64) slope {
		alpha := math.Exp(logAlpha)
		g, dg := special.LogLessDigamma(alpha)
		s := slope{score: -g - divergence, curvature: -dg}
		for j := range b.cols {
			g, dg := special.LogLessDigamma(alpha * share(j))
			s.score, s.curvature = s.score+share(j)*g, s.curvature+share(j)*dg
		}
		return s
	}}.run(Newton, guess-1, guess+2, guess)
	b.DirichletAlpha0 = math.Exp(best.at)
}
