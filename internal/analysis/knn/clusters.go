package knn

import (
	"bufio"
	"cmp"
	"slices"

	"dmkit/internal/analysis/leiden"
	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/table"
)

// undirected returns the graph that joins two rows if either is a neighbour of the other, with each row's edges
// in the order of the rows. weight gives that of a row's neighbour, from 0 to 1. Those of two rows that have
// each other combine as chances do: a + b − ab.
func (g *Graph) undirected(weight func(row int, n nearest.Neighbour) float32) *leiden.Graph {
	rows := g.lists.Len()
	next := make([]int, rows+1) // by row: the place for an edge
	for row := range rows {
		next[row+1] += g.lists.K
		for _, n := range g.lists.Of(row) {
			next[n.ID+1]++
		}
	}
	for row := range rows {
		next[row+1] += next[row]
	}
	both := make([]leiden.Edge, next[rows])
	for row := range rows {
		for _, n := range g.lists.Of(row) {
			w := weight(row, n)
			both[next[row]] = leiden.Edge{To: n.ID, Weight: w}
			both[next[n.ID]] = leiden.Edge{To: uint32(row), Weight: w}
			next[row]++
			next[n.ID]++
		}
	}

	joined := &leiden.Graph{Starts: []int{0}, Edges: both[:0]}
	start := 0
	for _, end := range next[:rows] {
		edges := both[start:end]
		slices.SortFunc(edges, func(a, b leiden.Edge) int { return cmp.Compare(a.To, b.To) })
		for i := 0; i < len(edges); i++ {
			e := edges[i]
			if i+1 < len(edges) && edges[i+1].To == e.To {
				i++
				e.Weight = e.Weight + edges[i].Weight - e.Weight*edges[i].Weight
			}
			joined.Edges = append(joined.Edges, e)
		}
		joined.Starts = append(joined.Starts, len(joined.Edges))
		start = end
	}
	return joined
}

// clusters finds those of the undirected graph, in which every edge counts alike.
func (g *Graph) clusters(resolution float64) leiden.Partition {
	alike := func(int, nearest.Neighbour) float32 { return 1 }
	p := leiden.Find(g.undirected(alike), resolution, g.opts.Seed)
	g.opts.Notes.Addf("%d clusters, with a modularity of %.4f; a higher --resolution gives more", p.Clusters,
		p.Modularity)
	return p
}

// WriteClusters writes each row's cluster, numbered from 1. A write error stays in w.
func (g *Graph) WriteClusters(w *bufio.Writer, resolution float64) {
	p := g.clusters(resolution)
	table.NewWriter(w, 0, "row", "cluster")
	g.writeRows(w, 0, func(lines *table.Buffer, row int, key string) {
		lines.Text(key).Int(int64(p.Of[row]) + 1).End()
	})
}
