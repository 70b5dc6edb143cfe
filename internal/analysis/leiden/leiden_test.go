package leiden

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"dmkit/internal/testkit"
)

// planted returns a graph of blocks of 30 nodes, as ours and as gonum's.
func planted(seed uint64, within, between float64) (*Graph, *simple.UndirectedGraph) {
	const nodes = 240
	r := testkit.Rand(seed)
	theirs := simple.NewUndirectedGraph()
	edges := make([][]Edge, nodes)
	for a := range uint32(nodes) {
		theirs.AddNode(simple.Node(a))
		for b := range a {
			if r.Float64() < between || a/30 == b/30 && r.Float64() < within {
				theirs.SetEdge(simple.Edge{F: simple.Node(a), T: simple.Node(b)})
				edges[a] = append(edges[a], Edge{b, 1})
				edges[b] = append(edges[b], Edge{a, 1})
			}
		}
	}
	ours := &Graph{Starts: []int{0}}
	for _, own := range edges {
		ours.Edges = append(ours.Edges, own...)
		ours.Starts = append(ours.Starts, len(ours.Edges))
	}
	return ours, theirs
}

func TestFindsPlantedBlocks(t *testing.T) {
	g, _ := planted(1, 0.5, 0.01)
	for node, cluster := range Find(g, 1, 1).Of {
		if int(cluster) != node/30 {
			t.Fatalf("node %d is in cluster %d", node, cluster)
		}
	}
}

func TestAgainstLouvain(t *testing.T) {
	for seed := range uint64(9) {
		resolution := []float64{0.3, 1, 4}[seed%3]
		g, theirs := planted(seed, 0.08, 0.01)
		p := Find(g, resolution, 1)
		clusters := make([][]graph.Node, p.Clusters)
		for node, cluster := range p.Of {
			clusters[cluster] = append(clusters[cluster], simple.Node(node))
		}
		testkit.Near(t, "modularity", p.Modularity, community.Q(theirs, clusters, resolution), 1e-9)
		louvain := community.Modularize(theirs, resolution, testkit.Rand(1)).Communities()
		if q := community.Q(theirs, louvain, resolution); p.Modularity < q-0.005 {
			t.Errorf("seed %d: the modularity is %g, and Louvain's %g", seed, p.Modularity, q)
		}
		if !slices.IsSortedFunc(clusters, func(a, b []graph.Node) int { return len(b) - len(a) }) {
			t.Errorf("seed %d: the clusters are not by size", seed)
		}
		for _, e := range graph.EdgesOf(theirs.Edges()) {
			if p.Of[e.From().ID()] != p.Of[e.To().ID()] {
				theirs.RemoveEdge(e.From().ID(), e.To().ID())
			}
		}
		if pieces := len(topo.ConnectedComponents(theirs)); pieces != p.Clusters {
			t.Errorf("seed %d: %d clusters are in %d pieces", seed, p.Clusters, pieces)
		}
	}
}
