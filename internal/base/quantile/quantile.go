// Package quantile finds medians and other quantiles of values in any order, which it leaves as they are.
package quantile

import (
	"cmp"
	"math"
	"slices"
)

// Of returns the value that a share of the others lie below. Between two values it interpolates, as R and
// NumPy do by default. It is NaN for no values.
func Of(values []float64, share float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	own := slices.Clone(values)
	whole, fraction := math.Modf(share * float64(len(own)-1))
	below := int(whole)
	partitionAt(own, below)
	if fraction == 0 {
		return own[below]
	}
	return (1-fraction)*own[below] + fraction*slices.Min(own[below+1:])
}

// partitionAt puts at k the value that a sort would, with none larger before it and none smaller after it.
// It is Hoare's selection, and sorts what is left if its pivots have been poor.
func partitionAt(values []float64, k int) {
	const mostRounds = 64
	lo, hi := 0, len(values)-1
	for round := 0; lo < hi && round < mostRounds; round++ {
		pivot := values[k]
		i, j := lo, hi
		for i <= j {
			for cmp.Less(values[i], pivot) {
				i++
			}
			for cmp.Less(pivot, values[j]) {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i++
				j--
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	if lo < hi {
		slices.Sort(values[lo : hi+1])
	}
}

// Median returns the middle value, or the mean of the two in the middle.
func Median(values []float64) float64 { return Of(values, 0.5) }
