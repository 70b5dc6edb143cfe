package nearest

import (
	"cmp"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/testkit"
)

// cloud returns normal points, and their coordinates.
func cloud(count, dimensions int) (*Points, [][]float64) {
	r := testkit.Rand(1)
	p := NewPoints(count, dimensions)
	coordinates := make([][]float64, count)
	for id := range coordinates {
		for range dimensions {
			coordinates[id] = append(coordinates[id], r.NormFloat64())
		}
		p.Set(id, coordinates[id])
	}
	return p, coordinates
}

func TestKernelGivesThePlainBits(t *testing.T) {
	for dimensions := 1; dimensions < 40; dimensions++ {
		p, _ := cloud(10, dimensions)
		for n := range p.Len() {
			got, want := make([]float32, n), make([]float32, n)
			p.squares(got, 9, Span(0, n))
			p.squaresPlain(want, 9, Span(0, n))
			if !slices.Equal(got, want) {
				t.Fatalf("%d dimensions: got %v, want %v", dimensions, got, want)
			}
		}
	}
}

func TestExactIsASort(t *testing.T) {
	p, x := cloud(300, 11)
	lists, recall := Search{Points: p, Targets: p.Len(), K: 7}.Run()
	for i := range x {
		order := Span(0, len(x))
		slices.SortFunc(order, func(a, b uint32) int {
			return cmp.Compare(floats.Distance(x[i], x[a], 2), floats.Distance(x[i], x[b], 2))
		})
		for place, n := range lists.Of(i) {
			if n.ID != order[place+1] || recall.Sampled > 0 {
				t.Fatalf("point %d has %v, want %v", i, lists.Of(i), order[1:8])
			}
		}
	}
}

func TestAcrossIsExactBothWays(t *testing.T) {
	p, _ := cloud(500, 5)
	for _, cut := range []int{3, 200, 499} {
		a, b := Span(0, cut), Span(cut, p.Len())
		ofA, ofB := p.Across(a, b, 10)
		if !slices.Equal(ofA.all, p.Exact(a, b, ofA.K).all) || !slices.Equal(ofB.all, p.Exact(b, a, ofB.K).all) {
			t.Errorf("they differ for %d points against the rest", cut)
		}
	}
}

func TestApproximate(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	points, _ := cloud(5000, 20)
	alike := NewPoints(5000, 3)
	for name, s := range map[string]Search{
		"among themselves": {Points: points, Targets: 5000, K: 10},
		"against others":   {Points: points, Targets: 3000, K: 10},
		"one neighbour":    {Points: points, Targets: 5000, K: 1},
		"all in one place": {Points: alike, Targets: 5000, K: 10},
	} {
		runtime.GOMAXPROCS(1)
		lists, said := s.approximate()
		runtime.GOMAXPROCS(4)
		again, _ := s.approximate()
		truth := s.Exact(Span(s.firstQuery(), s.Len()), Span(0, s.Targets), s.K)
		share := recall(lists, Span(0, lists.Len()), truth)
		if share < 0.97 || said.Sampled == 0 || said.Share-share > 0.015 || !slices.Equal(lists.all, again.all) {
			t.Errorf("%s: the recall is %g, said to be %v; or the threads matter", name, share, said)
		}
		for i := range lists.Len() {
			seen := map[uint32]bool{uint32(s.firstQuery() + i): true}
			for _, n := range lists.Of(i) {
				if seen[n.ID] || int(n.ID) >= s.Targets {
					t.Fatalf("%s: list %d is %v", name, i, lists.Of(i))
				}
				seen[n.ID] = true
			}
		}
	}
}
