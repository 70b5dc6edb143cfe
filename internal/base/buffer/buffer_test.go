package buffer

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGrowKeepsTheContentAndDoubles(t *testing.T) {
	s := append(make([]int, 0, 1000), 1, 2)
	if same := Grow(s, 998); &same[0] != &s[0] {
		t.Error("a slice with room was moved")
	}
	if grown := Grow(s, 999); cap(grown) < 2000 || !slices.Equal(grown, s) {
		t.Errorf("got %v with a capacity of %d", grown, cap(grown))
	}
	if n := len(Resize(s, 5000)); n != 5000 {
		t.Errorf("resized to %d", n)
	}
}

func TestExtendClearsWhatWasThere(t *testing.T) {
	s := []int{1, 2, 3, 4}
	if got := Extend(s, 2); len(got) != 4 {
		t.Errorf("shortened to %v", got)
	}
	if got := Extend(s[:1], 3); !slices.Equal(got, []int{1, 0, 0}) {
		t.Errorf("extended to %v", got)
	}
}

func TestRadixSortIsAStableSort(t *testing.T) {
	type record struct {
		key     uint64
		arrival int
	}
	r := rand.New(rand.NewPCG(1, 1))
	var spare []record
	for width := range 65 {
		for _, n := range []int{0, 1, 2, 3, 500} {
			// Few keys, so that they repeat, with their low bits clear at times.
			keys := make([]uint64, 20)
			for i := range keys {
				keys[i] = r.Uint64() << r.IntN(64) >> (64 - width)
			}
			list := make([]record, n)
			for i := range list {
				list[i] = record{keys[r.IntN(len(keys))], i}
			}
			want := slices.Clone(list)
			slices.SortStableFunc(want, func(a, b record) int { return cmp.Compare(a.key, b.key) })

			list, spare = RadixSort(list, spare, func(r *record) uint64 { return r.key })
			clear(spare)
			if !slices.Equal(list, want) {
				t.Fatalf("%d keys of %d bits are not in stable order", n, width)
			}
		}
	}
}

func TestRepeatsAreSummedWhereTheyFirstAppear(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	var s RepeatSummer
	for row := range 2000 {
		if row%100 == 99 { // as after billions of entries
			s.base = max(s.base, math.MaxUint32-200)
		}
		limit := 1 + r.IntN(40)
		var cols, wantCols []uint32
		var values, wantValues []float64
		for range r.IntN(30) {
			col := uint32(r.IntN(limit))
			v := r.NormFloat64()
			cols = append(cols, col)
			values = append(values, v)
			if at := slices.Index(wantCols, col); at >= 0 {
				wantValues[at] += v
			} else {
				wantCols = append(wantCols, col)
				wantValues = append(wantValues, v)
			}
		}
		kept, err := s.Sum(cols, values, limit)
		if err != nil || !slices.Equal(cols[:kept], wantCols) || !slices.Equal(values[:kept], wantValues) {
			t.Fatalf("row %d: got %v %v, %v; want %v %v", row, cols[:kept], values[:kept], err, wantCols, wantValues)
		}
	}
}

func TestRepeatsMustSumExactly(t *testing.T) {
	for _, c := range []struct {
		first, second float64
		exact         bool
	}{
		{1<<53 - 1, 1, true},
		{1 << 53, 1, false}, // the sum would round back to 2^53
		{1, 1 << 53, false},
		{-(1 << 53), -1, false},
	} {
		var s RepeatSummer
		_, err := s.Sum([]uint32{0, 0}, []float64{c.first, c.second}, 1)
		if (err == nil) != c.exact {
			t.Errorf("%.0f + %.0f: %v", c.first, c.second, err)
		}
	}
}
