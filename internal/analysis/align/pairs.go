package align

import (
	"slices"

	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/quantile"
	"dmkit/internal/base/random"
)

// A link is two batches whose rows are paired.
type link struct {
	from, to int
	pairs    []pair
}

// A pair is a row of each of a link's batches, each among the other's nearest there.
type pair struct {
	from, to uint32
	weight   float64
}

const (
	// near is the number of a row's nearest, in another batch, that may be its pairs.
	near = 10
	// With more batches than this, not every two are linked, so the work does not follow their square.
	mostFullyLinked = 17
)

// chooseLinks links every two of a few batches. Of many, each is linked to the largest, to the one that is held
// still, and to its neighbours in a random circle, near and far.
func chooseLinks(sizes []int, fixed int, seed int64) []link {
	const hubs = 4
	n := len(sizes)
	linked := make([]bool, n*n)
	join := func(a, b int) { linked[min(a, b)*n+max(a, b)] = true }
	circle := random.New(seed, "links").Perm(n)
	largest := slices.Clone(circle)
	slices.SortStableFunc(largest, func(a, b int) int { return sizes[b] - sizes[a] })
	for i, batch := range circle {
		for _, step := range []int{1, 2, 5, 13} {
			join(batch, circle[(i+step)%n])
		}
		for _, hub := range largest[:min(hubs, n)] {
			join(batch, hub)
		}
		if fixed != noBatch {
			join(batch, fixed)
		}
	}
	var links []link
	for from := range n {
		for to := from + 1; to < n; to++ {
			if n <= mostFullyLinked || linked[from*n+to] {
				links = append(links, link{from: from, to: to})
			}
		}
	}
	return links
}

// findPairs sets those of all links, by the rows' directions. A pair at the squared distance g weighs
// (1 + g/median g)⁻², and the mean weight is 1. So a kind that one batch lacks pairs badly, and counts little.
func (f *fitter) findPairs(directions *nearest.Points) {
	var squares []float64
	for i := range f.links {
		l := &f.links[i]
		from, to := f.members[l.from], f.members[l.to]
		forth, back := directions.Across(from, to, near)
		l.pairs = l.pairs[:0]
		for at, row := range from {
			isRow := func(n nearest.Neighbour) bool { return n.ID == row }
			for _, n := range forth.Of(at) {
				if slices.ContainsFunc(back.Of(int(n.ID-to[0])), isRow) {
					l.pairs = append(l.pairs, pair{from: row, to: n.ID})
					squares = append(squares, float64(n.Square))
				}
			}
		}
	}

	const roundingError = 1e-12 // of a square in float32
	median := max(quantile.Median(squares), roundingError)
	weight := func(square float64) float64 { return 1 / ((1 + square/median) * (1 + square/median)) }
	var mean float64
	for _, square := range squares {
		mean += weight(square) / float64(len(squares))
	}
	for _, l := range f.links {
		for i := range l.pairs {
			l.pairs[i].weight = weight(squares[i]) / mean
		}
		squares = squares[len(l.pairs):]
	}
}
