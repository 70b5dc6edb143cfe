package nearest

import (
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
)

// A Search asks for the K nearest targets of each query. The targets are the first points. The queries are
// the others, or the targets themselves if there are no others.
type Search struct {
	*Points
	Targets, K int
	Seed       int64
	Progress   fileio.Progress
}

// A Recall is the share of the true neighbours that were found, for a sample of the queries.
type Recall struct {
	Share float64
	// Sampled is 0 if the search was exact.
	Sampled int
}

const (
	// exactUpTo is the most distances for each point that an exact search may take.
	exactUpTo = 20000
	// recallSample gives a standard error near 0.002, so that a sample at wantedRecall means 0.97 for all.
	recallSample = 1000
	wantedRecall = 0.98
	// The lists of an approximate search start with this many neighbours more than are asked for.
	spareNeighbours = 10
	mostRounds      = 8
)

func (s Search) firstQuery() int { return s.Targets % s.Len() }

func (s Search) queries() []uint32 { return Span(s.firstQuery(), s.Len()) }

// Run returns a list for each query.
func (s Search) Run() (Lists, Recall) {
	width := s.K + spareNeighbours
	if (s.Len()-s.firstQuery())*s.Targets <= exactUpTo*s.Len() || width*width > s.Targets {
		return s.exact()
	}
	return s.approximate()
}

func (s Search) exact() (Lists, Recall) {
	return s.Exact(s.queries(), Span(0, s.Targets), s.K), Recall{Share: 1}
}

// approximate starts from the leaves of random trees, and then lets each point walk the graph of the lists so far,
// until the recall is high enough. If that rises slowly it lengthens the lists, and in the end it searches exactly.
func (s Search) approximate() (Lists, Recall) {
	sample := s.queries()
	random.New(s.Seed, "recall").Shuffle(len(sample), func(i, j int) { sample[i], sample[j] = sample[j], sample[i] })
	sample = sample[:recallSample]
	truth := s.Exact(sample, Span(0, s.Targets), s.K)

	lists, order := s.startFromTrees(s.K + spareNeighbours)
	missed := 1.0
	for range mostRounds {
		s.walkAll(lists, order)
		before := missed
		missed = 1 - recall(lists, sample, truth)
		if missed <= 1-wantedRecall {
			return lists.resized(s.firstQuery(), s.K), Recall{Share: 1 - missed, Sampled: len(sample)}
		}
		if missed > before/3 {
			lists = lists.resized(0, lists.K*3/2)
		}
	}
	return s.exact()
}

// recall counts a neighbour as true if it is no farther than the last true one, since those may tie.
func recall(lists Lists, sample []uint32, truth Lists) float64 {
	found := 0
	for i, point := range sample {
		reach := truth.Of(i)[truth.K-1].Square
		for _, n := range lists.Of(int(point))[:truth.K] {
			if n.Square <= reach {
				found++
			}
		}
	}
	return float64(found) / float64(len(truth.all))
}

// links returns for each target its neighbours, and up to as many of those that have it as theirs.
func (s Search) links(lists Lists) [][]uint32 {
	room := 2 * lists.K
	all := make([]uint32, s.Targets*room)
	links := make([][]uint32, s.Targets)
	for point := range links {
		links[point] = all[point*room:][:0:room]
		for _, n := range lists.Of(point) {
			if n != nobody {
				links[point] = append(links[point], n.ID)
			}
		}
	}
	for point := range links {
		for _, n := range lists.Of(point) {
			if n == nobody || len(links[n.ID]) == room {
				continue
			}
			isMutual := n.Square <= lists.Of(int(n.ID))[lists.K-1].Square
			if !isMutual {
				links[n.ID] = append(links[n.ID], uint32(point))
			}
		}
	}
	return links
}

// walkAll improves every list. A point changes only its own, by the links from before, so the order matters
// only to the cache.
func (s Search) walkAll(lists Lists, order []uint32) {
	const pointsPerJob = 512
	links := s.links(lists)
	advance := s.Progress.Begin("neighbours", int64(len(order)))
	_ = parallel.RangeInOrder(len(order), pointsPerJob, func() (func(lo, hi int) error, func()) { // no work fails
		w := walker{Points: s.Points, links: links}
		w.seenBy = slices.Repeat([]uint32{nobody.ID}, s.Targets)
		w.followedBy = slices.Clone(w.seenBy)
		return func(lo, hi int) error {
			for _, point := range order[lo:hi] {
				w.walk(point, lists.Of(int(point)))
			}
			advance(int64(hi - lo))
			return nil
		}, func() {}
	})
}

// A walker serves one goroutine.
type walker struct {
	*Points
	links [][]uint32
	// By target: the last point that measured its distance, and the last that followed its links.
	seenBy, followedBy []uint32

	candidates []uint32
	distances  []float32
}

// walk follows the links of a point's nearest neighbour that it has not followed yet, until there is none.
func (w *walker) walk(point uint32, list []Neighbour) {
	for _, n := range list {
		if n != nobody {
			w.seenBy[n.ID] = point
		}
	}
	if int(point) < len(w.links) {
		w.follow(point, point, list)
	}
	for at := 0; at < len(list) && list[at] != nobody; {
		if w.followedBy[list[at].ID] == point {
			at++
		} else {
			at = min(at, w.follow(point, list[at].ID, list))
		}
	}
}

// follow offers a point the links of a target, and returns the first place in its list that changed.
func (w *walker) follow(point, target uint32, list []Neighbour) int {
	w.followedBy[target] = point
	links, seenBy := w.links[target], w.seenBy
	w.candidates = buffer.Resize(w.candidates, len(links))
	candidates := w.candidates
	n := 0
	for _, id := range links { // without a branch, which could not be predicted
		candidates[n] = id
		if seenBy[id] != point {
			n++
		}
		seenBy[id] = point
	}
	w.distances = buffer.Resize(w.distances, n)
	w.squares(w.distances, point, candidates[:n])
	return offer(list, point, candidates[:n], w.distances)
}
