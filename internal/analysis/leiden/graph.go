package leiden

// A Graph is undirected: each edge is listed at both its ends. It has no loops.
type Graph struct {
	// Starts has for each node the place of its first edge, and then the number of all.
	Starts []int
	Edges  []Edge
}

// An Edge leads to a node.
type Edge struct {
	To     uint32
	Weight float32
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.Starts) - 1 }

// Of returns the edges of a node.
func (g *Graph) Of(node uint32) []Edge { return g.Edges[g.Starts[node]:g.Starts[node+1]] }

// A level is a graph whose nodes stand for sets of the first one's.
type level struct {
	*Graph
	degrees []float64 // by node: the sum of its members' degrees
}

// merged returns the level that has a node for each part. The parts are numbered from 0.
func (l level) merged(partOf []uint32, parts int) level {
	members := make([][]uint32, parts)
	for node, part := range partOf {
		members[part] = append(members[part], uint32(node))
	}
	next := level{Graph: &Graph{Starts: []int{0}}, degrees: make([]float64, parts)}
	weights := newTally(parts)
	for part, nodes := range members {
		weights.reset()
		for _, node := range nodes {
			next.degrees[part] += l.degrees[node]
			for _, e := range l.Of(node) {
				weights.add(partOf[e.To], e.Weight)
			}
		}
		for _, other := range weights.keys {
			if int(other) != part {
				next.Edges = append(next.Edges, Edge{To: other, Weight: float32(weights.sums[other])})
			}
		}
		next.Starts = append(next.Starts, len(next.Edges))
	}
	return next
}

// A tally sums positive weights by key, and is reset in proportion to the keys that it has.
type tally struct {
	sums []float64
	keys []uint32
}

func newTally(keys int) *tally { return &tally{sums: make([]float64, keys)} }

func (t *tally) add(key uint32, weight float32) {
	if t.sums[key] == 0 {
		t.keys = append(t.keys, key)
	}
	t.sums[key] += float64(weight)
}

func (t *tally) reset() {
	for _, key := range t.keys {
		t.sums[key] = 0
	}
	t.keys = t.keys[:0]
}

// renumber numbers the distinct labels from 0, in place, and returns how many there are. All are below len(labels).
func renumber(labels []uint32) int {
	numbers := make([]uint32, len(labels)) // from 1
	var count uint32
	for i, old := range labels {
		if numbers[old] == 0 {
			count++
			numbers[old] = count
		}
		labels[i] = numbers[old] - 1
	}
	return int(count)
}

// connectedParts returns the pieces of the clusters that hang together, numbered from 0.
func (g *Graph) connectedParts(clusterOf []uint32) []uint32 {
	partOf := make([]uint32, g.Len())
	reached := make([]bool, g.Len())
	var parts uint32
	for start := range uint32(g.Len()) {
		if reached[start] {
			continue
		}
		reached[start] = true
		for queue := []uint32{start}; len(queue) > 0; queue = queue[1:] {
			partOf[queue[0]] = parts
			for _, e := range g.Of(queue[0]) {
				if !reached[e.To] && clusterOf[e.To] == clusterOf[start] {
					reached[e.To] = true
					queue = append(queue, e.To)
				}
			}
		}
		parts++
	}
	return partOf
}
