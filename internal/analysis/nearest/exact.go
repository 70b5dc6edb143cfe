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

// insert puts a neighbour into a list if it belongs there, and is not there yet. It returns its place,
// or the list's length.
func insert(list []Neighbour, n Neighbour) int {
	rank := n.rank()
	at := len(list)
	for at > 0 && list[at-1].rank() > rank {
		at--
	}
	if at == len(list) || at > 0 && list[at-1].rank() == rank {
		return len(list)
	}
	copy(list[at+1:], list[at:])
	list[at] = n
	return at
}

// offer inserts candidates into the list of a point. It returns the first place that changed, or the list's length.
func offer(list []Neighbour, point uint32, candidates []uint32, squares []float32) (changed int) {
	changed = len(list)
	squares = squares[:len(candidates)]
	for i := 0; ; i++ {
		i += firstWithin(squares[i:], list[len(list)-1].Square)
		if i == len(squares) {
			return changed
		}
		if candidates[i] != point {
			changed = min(changed, insert(list, Neighbour{ID: candidates[i], Square: squares[i]}))
		}
	}
}

// firstWithin is a function of its own so that its loop, which most squares never leave, stays in registers.
//
//go:noinline
func firstWithin(squares []float32, bound float32) int {
	for i, square := range squares {
		if square <= bound {
			return i
		}
	}
	return len(squares)
}

const queriesPerJob, targetsInCache = 64, 128

// Exact returns the k nearest targets of each query. No point is its own neighbour, so there must be k others.
func (p *Points) Exact(queries, targets []uint32, k int) Lists {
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

// Across is Exact from a to b and from b to a, which share no point. It measures each distance once.
// k is cut to the points that there are.
func (p *Points) Across(a, b []uint32, k int) (ofA, ofB Lists) {
	ofA = newLists(len(a), min(k, len(b)))
	shares := min(parallel.Workers(), (len(a)+queriesPerJob-1)/queriesPerJob)
	found := make([]Lists, shares) // for b, by share of a
	parallel.Range(shares, 1, func(share, _ int) {
		found[share] = newLists(len(b), min(k, len(a)))
		var squares, bounds [targetsInCache]float32
		for start := 0; start < len(b); start += targetsInCache {
			block := b[start:min(start+targetsInCache, len(b))]
			for j := range bounds {
				bounds[j] = nobody.Square
			}
			for i := share * len(a) / shares; i < (share+1)*len(a)/shares; i++ {
				p.squares(squares[:], a[i], block)
				offer(ofA.Of(i), a[i], block, squares[:])
				for j, square := range squares[:len(block)] {
					if square <= bounds[j] {
						list := found[share].Of(start + j)
						insert(list, Neighbour{ID: a[i], Square: square})
						bounds[j] = list[len(list)-1].Square
					}
				}
			}
		}
	})
	ofB = found[0]
	for _, other := range found[1:] {
		for i, n := range other.all {
			insert(ofB.Of(i/ofB.K), n)
		}
	}
	return ofA, ofB
}
