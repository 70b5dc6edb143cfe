// Package leiden finds the clusters of a graph, by the method of V. Traag, L. Waltman and N. van Eck,
// "From Louvain to Leiden: guaranteeing well-connected communities". It raises the modularity
//
//	Q = Σ (w_c − γ·d_c²/D)/D
//
// where w_c is the weight of the edges within cluster c, from both ends, d_c the sum of its degrees,
// D that of all degrees, and γ the resolution.
package leiden

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
)

// A Partition is a set of clusters, each of which is connected.
type Partition struct {
	// Of has the cluster of each node. They are numbered from 0, from the largest down.
	Of         []uint32
	Clusters   int
	Modularity float64
}

const (
	starts = 2
	// A start ends with the first iteration that gains less than leastGain.
	leastGain = 1e-4
	// rounding keeps a node from moving to and fro between clusters that tie.
	rounding = 1e-9
)

// Find returns the best of a few starts. g has at least one edge.
func Find(g *Graph, resolution float64, seed int64) Partition {
	first := level{Graph: g, degrees: make([]float64, g.Len())}
	for node := range first.degrees {
		for _, e := range g.Of(uint32(node)) {
			first.degrees[node] += float64(e.Weight)
		}
	}
	found := make([]Partition, starts)
	parallel.Range(starts, 1, func(start, _ int) {
		s := search{cost: resolution / floats.Sum(first.degrees), random: random.New(seed, "clusters")}
		s.random.Start("", int64(start))
		found[start] = s.run(first)
	})
	best := slices.MaxFunc(found, func(a, b Partition) int { return cmp.Compare(a.Modularity, b.Modularity) })
	best.numberBySize()
	return best
}

// A search is one start.
type search struct {
	cost   float64 // γ/D
	random *random.Source
}

func (s search) run(first level) Partition {
	clusterOf := singletons(first.Len())
	modularity := s.modularity(first, clusterOf)
	for gain := 1.0; gain >= leastGain; {
		clusterOf = first.connectedParts(s.improve(first, clusterOf))
		gain = s.modularity(first, clusterOf) - modularity
		modularity += gain
	}
	return Partition{Of: clusterOf, Clusters: int(slices.Max(clusterOf)) + 1, Modularity: modularity}
}

func singletons(nodes int) []uint32 {
	clusterOf := make([]uint32, nodes)
	for node := range clusterOf {
		clusterOf[node] = uint32(node)
	}
	return clusterOf
}

func (l level) clusterDegrees(clusterOf []uint32) []float64 {
	degrees := make([]float64, l.Len())
	for node, cluster := range clusterOf {
		degrees[cluster] += l.degrees[node]
	}
	return degrees
}

// weightsWithin returns for each node the weight of its edges within its cluster.
func (l level) weightsWithin(clusterOf []uint32) []float64 {
	within := make([]float64, l.Len())
	for node, cluster := range clusterOf {
		for _, e := range l.Of(uint32(node)) {
			if clusterOf[e.To] == cluster {
				within[node] += float64(e.Weight)
			}
		}
	}
	return within
}

func (s search) modularity(first level, clusterOf []uint32) float64 {
	degrees := first.clusterDegrees(clusterOf)
	return (floats.Sum(first.weightsWithin(clusterOf)) - s.cost*floats.Dot(degrees, degrees)) / floats.Sum(degrees)
}

// improve is one iteration: it moves nodes, cuts the clusters into well-connected parts, and goes on with
// those parts as the nodes. It changes clusterOf, and returns it.
func (s search) improve(l level, clusterOf []uint32) []uint32 {
	s.moveNodes(l, clusterOf)
	renumber(clusterOf)
	partOf := s.refine(l, clusterOf)
	parts := renumber(partOf)
	if parts == l.Len() {
		return clusterOf
	}
	clusterOfPart := make([]uint32, parts)
	for node, part := range partOf {
		clusterOfPart[part] = clusterOf[node]
	}
	s.improve(l.merged(partOf, parts), clusterOfPart)
	for node, part := range partOf {
		clusterOf[node] = clusterOfPart[part]
	}
	return clusterOf
}

func (s search) shuffled(nodes int) []uint32 {
	order := singletons(nodes)
	s.random.Shuffle(nodes, func(i, j int) { order[i], order[j] = order[j], order[i] })
	return order
}

// moveNodes takes each node to the cluster where it gains most. When one moves, its neighbours are tried again.
func (s search) moveNodes(l level, clusterOf []uint32) {
	degrees := l.clusterDegrees(clusterOf)
	sizes := make([]int, l.Len())
	for _, cluster := range clusterOf {
		sizes[cluster]++
	}
	empty := slices.DeleteFunc(singletons(l.Len()), func(cluster uint32) bool { return sizes[cluster] > 0 })
	settled := make([]bool, l.Len())
	weights := newTally(l.Len())
	for queue := s.shuffled(l.Len()); len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		settled[node] = true
		weights.reset()
		for _, e := range l.Of(node) {
			weights.add(clusterOf[e.To], e.Weight)
		}
		own := clusterOf[node]
		degrees[own] -= l.degrees[node]
		sizes[own]--

		best, gain := s.bestCluster(own, l.degrees[node], weights, degrees)
		if gain < -rounding && sizes[own] > 0 {
			best, empty = empty[len(empty)-1], empty[:len(empty)-1]
		}
		clusterOf[node] = best
		degrees[best] += l.degrees[node]
		sizes[best]++
		if best == own {
			continue
		}
		if sizes[own] == 0 {
			empty = append(empty, own)
		}
		for _, e := range l.Of(node) {
			if settled[e.To] && clusterOf[e.To] != best {
				settled[e.To] = false
				queue = append(queue, e.To)
			}
		}
	}
}

// bestCluster returns where a node of that degree gains most over being alone, which is its own cluster in a tie.
// weights has the node's edges by cluster, and degrees leaves it out.
func (s search) bestCluster(own uint32, degree float64, weights *tally, degrees []float64) (best uint32, gain float64) {
	gainIn := func(cluster uint32) float64 { return weights.sums[cluster] - s.cost*degree*degrees[cluster] }
	best, gain = own, gainIn(own)
	for _, cluster := range weights.keys {
		if g := gainIn(cluster); g > gain+rounding {
			best, gain = cluster, g
		}
	}
	return best, gain
}

// refine returns parts of the clusters. Each node that is still alone joins the part of its cluster where it
// gains most, if both are well connected to the rest of that cluster.
func (s search) refine(l level, clusterOf []uint32) []uint32 {
	clusterDegrees := l.clusterDegrees(clusterOf)
	partOf := singletons(l.Len())
	degrees := slices.Clone(l.degrees)
	outward := l.weightsWithin(clusterOf) // by part: its edges to the rest of its cluster
	wellConnected := func(part uint32) bool {
		return outward[part] >= s.cost*degrees[part]*(clusterDegrees[clusterOf[part]]-degrees[part])
	}
	joined := make([]bool, l.Len())
	weights := newTally(l.Len())
	for _, node := range s.shuffled(l.Len()) {
		if joined[node] || !wellConnected(node) {
			continue
		}
		weights.reset()
		for _, e := range l.Of(node) {
			if clusterOf[e.To] == clusterOf[node] && wellConnected(partOf[e.To]) {
				weights.add(partOf[e.To], e.Weight)
			}
		}
		degrees[node] = 0
		best, _ := s.bestCluster(node, l.degrees[node], weights, degrees)
		degrees[best] += l.degrees[node]
		if best != node {
			partOf[node] = best
			joined[best] = true
			outward[best] += outward[node] - 2*weights.sums[best]
		}
	}
	return partOf
}

func (p *Partition) numberBySize() {
	sizes := make([]int, p.Clusters)
	for _, cluster := range p.Of {
		sizes[cluster]++
	}
	order := singletons(p.Clusters)
	slices.SortStableFunc(order, func(a, b uint32) int { return sizes[b] - sizes[a] })
	numbers := make([]uint32, p.Clusters)
	for number, cluster := range order {
		numbers[cluster] = uint32(number)
	}
	for node, cluster := range p.Of {
		p.Of[node] = numbers[cluster]
	}
}
