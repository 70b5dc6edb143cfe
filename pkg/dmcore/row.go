package dmcore

import (
	"errors"
	"fmt"
	"math"

	"dmkit/internal/base/textio"
)

// A Part is what one block sees of a row. From a [Splitter], Block indexes the model's
// Blocks, and Cols its Cols. From a [Lifter], both are nodes of the tree.
type Part struct {
	Block  uint32
	Total  int64 // the sum of Counts
	Cols   []uint32
	Counts []float64 // parallel to Cols
}

var (
	errCount = errors.New("a count is not a whole number from 1 to 2^53")
	errTotal = errors.New("the counts add up past the limit of 2^63; scale them down")
)

// Total adds a row's counts. It is an error if one is not a whole number from 1 to 2^53,
// or if the sum does not fit an int64.
func Total(counts []float64) (int64, error) {
	// This loop has no branch for each count, and serves nearly every row. If all counts
	// are at least 1 and their sum is small, a fraction sets the two sums apart, unless it
	// is so tiny that the rounding of the sum loses it.
	const smallSum = 1 << 32
	var total int64
	var sum float64
	var signs int64 // negative if any count is below 1
	for _, v := range counts {
		x := int64(v)
		total += x
		signs |= x - 1
		sum += v
	}
	if signs >= 0 && sum < smallSum && sum == float64(total) {
		return total, nil
	}
	return checkedTotal(counts)
}

func checkedTotal(counts []float64) (int64, error) {
	var total int64
	for _, v := range counts {
		x := int64(v)
		if float64(x) != v || x < 1 || x > textio.MaxCount {
			return 0, errCount
		}
		if err := addTotal(&total, x); err != nil {
			return 0, err
		}
	}
	return total, nil
}

// rowTotal is Total for a row, whose two slices it also checks to be parallel.
func rowTotal(cols []uint32, counts []float64) (int64, error) {
	if len(cols) != len(counts) {
		return 0, fmt.Errorf("the row has %d columns but %d counts", len(cols), len(counts))
	}
	return Total(counts)
}

// addTotal adds x ≥ 0 to *sum, unless that would overflow.
func addTotal(sum *int64, x int64) error {
	if x > math.MaxInt64-*sum {
		return errTotal
	}
	*sum += x
	return nil
}
