package evalue

import "math"

// wealth is an e-process made of several bets, each of which gives every row a likelihood
// ratio. It averages their running products over the bets, and over the rows at which a
// product starts, so that a late change is not buried under what was lost before it.
// After t rows:
//
//	weight(s) = 1/√s - 1/√(s+1)
//	started   = the sum over s ≤ t of weight(s)·ratio(s)·…·ratio(t), for one bet
//	process   = the mean of started over the bets + 1/√(t+1)
//
// The last term is the weight of the products that have yet to start, and so are 1.
type wealth struct {
	t          float64
	logStarted []float64 // by bet
}

// add takes the next row's log ratio for each bet, and returns the log of the process.
func (w *wealth) add(logRatios []float64) float64 {
	for len(w.logStarted) < len(logRatios) {
		w.logStarted = append(w.logStarted, math.Inf(-1))
	}
	w.t++
	lo, hi := math.Sqrt(w.t), math.Sqrt(w.t+1)
	logWeight := -math.Log(lo * hi * (lo + hi)) // 1/lo - 1/hi, without the cancellation
	for bet, logRatio := range logRatios {
		w.logStarted[bet] = logAdd(w.logStarted[bet], logWeight) + logRatio
	}
	return logAdd(logMean(w.logStarted...), -math.Log(hi))
}
