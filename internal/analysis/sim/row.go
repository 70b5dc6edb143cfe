package sim

import (
	"math/bits"
	"slices"
)

// A rowAccumulator gathers counts by column, and gives them back in ascending order. Draining
// it takes time that follows its nonzeros, not its width.
type rowAccumulator struct {
	counts []int64
	used   []uint64 // a bit for each column
	words  []uint32 // the indices of the words of used that are not zero
}

const wordBits = 64

func newRowAccumulator(cols int) *rowAccumulator {
	return &rowAccumulator{counts: make([]int64, cols), used: make([]uint64, cols/wordBits+1)}
}

func (r *rowAccumulator) add(col uint32, x int64) {
	if x == 0 {
		return
	}
	word := col / wordBits
	if r.used[word] == 0 {
		r.words = append(r.words, word)
	}
	r.counts[col] += x
	r.used[word] |= 1 << (col % wordBits)
}

// drain appends the entries to cols and counts, and empties the row.
func (r *rowAccumulator) drain(cols []uint32, counts []float64) ([]uint32, []float64) {
	slices.Sort(r.words)
	for _, word := range r.words {
		for used := r.used[word]; used != 0; used &= used - 1 {
			col := word*wordBits + uint32(bits.TrailingZeros64(used))
			cols = append(cols, col)
			counts = append(counts, float64(r.counts[col]))
			r.counts[col] = 0
		}
		r.used[word] = 0
	}
	r.words = r.words[:0]
	return cols, counts
}
