package parallel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSumsMoveToTheTotalBatchByBatch(t *testing.T) {
	const keys, width = 20, 3
	r := rand.New(rand.NewPCG(1, 1))
	total := NewSums(keys, width)
	workers := []*Sums{total.Empty(), total.Empty()}
	var want [keys][width]float64
	for batch := range 200 {
		own := workers[r.IntN(len(workers))]
		var inBatch [keys][width]float64
		for range r.IntN(12) {
			key := r.IntN(keys)
			x := r.NormFloat64()
			if r.IntN(2) == 0 {
				own.Add(key, x, 1)
				inBatch[key][0] += x
				inBatch[key][1]++
			} else {
				own.At(key)[2] += x
				inBatch[key][2] += x
			}
		}
		own.MoveTo(total)

		for key := range keys {
			for i, v := range inBatch[key] {
				want[key][i] += v
			}
			if !slices.Equal(total.Get(key), want[key][:]) {
				t.Fatalf("batch %d, key %d: the total is %v, want %v", batch, key, total.Get(key), want[key])
			}
			if !slices.Equal(own.Get(key), make([]float64, width)) {
				t.Fatalf("batch %d, key %d: %v is left behind", batch, key, own.Get(key))
			}
		}
	}
}

func TestSumsListOnlyTheKeysOfTheBatch(t *testing.T) {
	s := NewSums(10, 1)
	s.Add(3, 1)
	s.MoveTo(s.Empty())
	s.Add(7, 1)
	s.Add(7, 1)
	if !slices.Equal(s.keys, []int{7}) {
		t.Errorf("MoveTo would visit %v", s.keys)
	}
}
