package evalue

import (
	"math"

	"dmkit/internal/base/special"
)

// logProb returns the log probability of counts, given their total, under a
// Dirichlet-multinomial. share(i) is the share of the feature that has counts[i].
func logProb(alpha0 float64, counts []float64, share func(i int) float64) float64 {
	var sum, total float64
	for i, x := range counts {
		if x > 0 {
			sum += special.LogMass(alpha0, share(i), x)
			total += x
		}
	}
	return sum - special.LogMass(alpha0, 1, total)
}

// logMean returns the log of the mean of the exponentials. The largest is factored out,
// so that none overflows.
func logMean(logs ...float64) float64 {
	largest := math.Inf(-1)
	for _, v := range logs {
		largest = max(largest, v)
	}
	if math.IsInf(largest, 0) {
		return largest
	}
	var sum float64
	for _, v := range logs {
		sum += math.Exp(v - largest)
	}
	return largest + math.Log(sum/float64(len(logs)))
}

// logAdd returns log(exp(a) + exp(b)).
func logAdd(a, b float64) float64 { return logMean(a, b) + math.Ln2 }
