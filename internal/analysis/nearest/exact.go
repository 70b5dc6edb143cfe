package nearest

import (
	"math"
	"slices"

	"dmkit/internal/base/parallel"
)

// A Neighbour is a point, and the square of its distance from another.
type Neighbour struct {
	ID     uint32
	Square float32
}

// nobody fills a list until it has enough neighbours.
var nobody = Neighbour{ID: math.MaxUint32, Square: float32(math.Inf(1))}

// rank orders neighbours by distance, and then by number. The bits of a positive float rise with it.
func (n Neighbour) rank() uint64 { return uint64(math.Float32bits(n.Square))<<32 | uint64(n.ID) }

// Lists have K neighbours for each of some points, the nearest first.
type Lists struct {
	K   int
	all []Neighbour
}

func newLists(count, k int) Lists {
	return Lists{K: k, all: slices.Repeat([]Neighbour{nobody}, count*k)}
}

// Len returns the number of lists.
func (l Lists) Len() int { return len(l.all) / l.K }

// Of returns one list, which is no copy.
func (l Lists) Of(i int) []Neighbour { return l.all[i*l.K:][:l.K] }

// resized returns the lists from the given one on, cut or padded to k.
func (l Lists) resized(from, k int) Lists {
	resized := newLists(l.Len()-from, k)
	for i := range resized.Len() {
		copy(resized.Of(i), l.Of(from+i))
	}
	return resized
}

// offer puts into the list of a point the candidates that belong there, and are not there yet.
// It returns the first place that changed, or the list's length.
func offer(list []Neighbour, point uint32, candidates []uint32, squares []float32) (changed int) {
	last := len(list) - 1
	changed = len(list)
	bound := list[last].Square
	for i, square := range squares[:len(candidates)] {
		if square > bound || candidates[i] == point {
			continue
		}
		n := Neighbour{ID: candidates[i], Square: square}
		at := len(list)
		for at > 0 && list[at-1].rank() > n.rank() {
			at--
		}
		if at > last || at > 0 && list[at-1] == n {
			continue
		}
		copy(list[at+1:], list[at:])
		list[at] = n
		bound = list[last].Square
		changed = min(changed, at)
	}
	return changed
}

// Exact returns the k nearest targets of each query. No point is its own neighbour, so there must be k others.
func (p *Points) Exact(queries, targets []uint32, k int) Lists {
	const queriesPerJob, targetsInCache = 64, 128
	lists := newLists(len(queries), k)
	parallel.Range(len(queries), queriesPerJob, func(lo, hi int) {
		var squares [targetsInCache]float32
		for block := range slices.Chunk(targets, targetsInCache) {
			for i := lo; i < hi; i++ {
				p.squares(squares[:], queries[i], block)
				offer(lists.Of(i), queries[i], block, squares[:])
			}
		}
	})
	return lists
}
