package evalue

import (
	"math"
	"slices"
	"sort"

	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
)

// unseenScore is what each count on a feature that the model never saw adds to a row's
// log e-value, which itself leaves such counts out. Any fixed value keeps the test valid.
const unseenScore = 2

// Strangeness returns a row's nonconformity score, for a [Conformal]: the higher, the less
// the row is like the model. e is what [Judge.Mixture] gave for the row.
//
// The score is the log e-value per count, where each count on a feature that the model
// never saw adds 2:
//
//	(e.LogE + 2·row.UnseenTotal) / (row.Total + row.UnseenTotal)
//
// An empty row scores 0.
func Strangeness(row *dmcore.Split, e *Evidence) float64 {
	total := max(row.Total+row.UnseenTotal, 1)
	return (e.LogE + unseenScore*float64(row.UnseenTotal)) / float64(total)
}

// A Conformal is an e-process against the null hypothesis that rows look like reference
// rows: that all of them together are exchangeable, so that their order says nothing.
// A stream that is sorted, by type or by depth, is not.
//
// The model serves only to score the rows, and may be wrong, but it must have been fitted
// on neither the reference nor the rows that are tested. A Conformal keeps eight bytes
// for each row.
type Conformal struct {
	scores sortedRuns
	ties   *random.Source
	wealth wealth
	rows   int64
}

// NewConformal starts from the nonconformity scores of the reference rows, which it
// copies. [Strangeness] gives such scores, but any fixed function of a row will do, if
// [Conformal.Add] gets the same. The seed is for breaking ties.
func NewConformal(reference []float64, seed int64) *Conformal {
	return &Conformal{
		scores: sortedRuns{slices.Sorted(slices.Values(reference))},
		ties:   random.New(seed, "evalue ties"),
	}
}

// Add takes the next row's key and nonconformity score, and returns its conformal p-value
// and the log of the process.
//
// p is the share of all rows so far, the reference included, that score higher, with ties
// broken at random. Under the null these p-values are independent and uniform, and the
// process bets that they are not. It can fall again: an alarm stands from the first row
// at which logProcess reaches -log(level).
func (c *Conformal) Add(key string, score float64) (p, logProcess float64) {
	c.scores.insert(score)
	above, tied, all := c.scores.rank(score)
	c.rows++
	c.ties.Start(key, c.rows)
	p = (float64(above) + c.ties.Uniform()*float64(tied)) / float64(all)
	logRatios := bets(p)
	return p, c.wealth.add(logRatios[:])
}

// bets returns the logs of densities on (0, 1) at p, which are likelihood ratios against
// the uniform. Four are for rows that score higher than the reference, and one, mirrored,
// is for rows that score lower.
func bets(p float64) [5]float64 {
	const gapBelowOne = 0x1p-53 // keeps the mirrored bet finite if p rounds to 1
	return [...]float64{
		logPowerBet(0.15, p),
		logPowerBet(0.3, p),
		logPowerBet(0.5, p),
		logPowerBet(0.75, p),
		logPowerBet(0.5, max(1-p, gapBelowOne)),
	}
}

// logPowerBet returns the log of the density ε·p^(ε-1).
func logPowerBet(epsilon, p float64) float64 { return math.Log(epsilon) + (epsilon-1)*math.Log(p) }

// sortedRuns holds scores as sorted runs of falling length. Runs merge as the digits of a
// binary counter carry, so they stay few, and most insertions touch only short ones.
type sortedRuns [][]float64

func (s *sortedRuns) insert(score float64) {
	runs := *s
	merged := []float64{score}
	for len(runs) > 0 {
		last := runs[len(runs)-1]
		if len(last) > len(merged) {
			break
		}
		merged = append(last, merged...)
		runs = runs[:len(runs)-1]
	}
	slices.Sort(merged)
	runs = append(runs, merged)
	*s = runs
}

// rank counts the scores that are above score, those that equal it, and all of them.
func (s *sortedRuns) rank(score float64) (above, tied, all int) {
	for _, run := range *s {
		lo, _ := slices.BinarySearch(run, score)
		hi := sort.Search(len(run), func(i int) bool { return run[i] > score })
		above += len(run) - hi
		tied += hi - lo
		all += len(run)
	}
	return above, tied, all
}
