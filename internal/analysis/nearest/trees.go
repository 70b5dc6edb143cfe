package nearest

import (
	"cmp"
	"slices"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
)

// A leaf is points that lie close together.
type leaf struct{ targets, queries []uint32 }

// startFromTrees returns for every point the nearest targets that share a leaf with it in some random trees,
// and the points in an order that keeps close ones together.
func (s Search) startFromTrees(width int) (lists Lists, order []uint32) {
	const trees = 4
	forest := make([][]leaf, trees)
	parallel.Range(trees, 1, func(tree, _ int) {
		r := random.New(s.Seed, "trees")
		r.Start("", int64(tree))
		root := leaf{targets: Span(0, s.Targets), queries: Span(s.Targets, s.Len())}
		forest[tree] = s.split(r, root, 4*width, nil)
	})

	lists = newLists(s.Len(), width)
	for _, leaves := range forest {
		parallel.Range(len(leaves), 1, func(i, _ int) {
			targets := leaves[i].targets
			squares := make([]float32, len(targets))
			for _, point := range slices.Concat(targets, leaves[i].queries) {
				s.squares(squares, point, targets)
				offer(lists.Of(int(point)), point, targets, squares)
			}
		})
	}
	for _, l := range forest[0] {
		order = append(append(order, l.targets...), l.queries...)
	}
	return lists, order
}

// split appends the leaves of a node, of at most size targets. It halves the targets along the line
// between two of them.
func (s Search) split(r *random.Source, node leaf, size int, leaves []leaf) []leaf {
	if len(node.targets) <= size {
		return append(leaves, node)
	}
	a := node.targets[r.IntN(len(node.targets))]
	b := node.targets[r.IntN(len(node.targets))]
	half := len(node.targets) / 2
	middle := s.sortAlong(a, b, node.targets)[half]
	below, _ := slices.BinarySearch(s.sortAlong(a, b, node.queries), middle)
	leaves = s.split(r, leaf{node.targets[:half], node.queries[:below]}, size, leaves)
	return s.split(r, leaf{node.targets[half:], node.queries[below:]}, size, leaves)
}

// sortAlong sorts points by how much nearer they are to a than to b, and returns that measure.
func (s Search) sortAlong(a, b uint32, points []uint32) []float32 {
	type placed struct {
		point uint32
		place float32
	}
	places, fromB := make([]float32, len(points)), make([]float32, len(points))
	s.squares(places, a, points)
	s.squares(fromB, b, points)
	sorted := make([]placed, len(points))
	for i, point := range points {
		sorted[i] = placed{point, places[i] - fromB[i]}
	}
	slices.SortFunc(sorted, func(p, q placed) int { return cmp.Compare(p.place, q.place) })
	for i, p := range sorted {
		points[i], places[i] = p.point, p.place
	}
	return places
}
