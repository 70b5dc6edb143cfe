package evalue

import (
	"math"
	"slices"
	"sort"

	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
)

// Strangeness scores a row for a [Conformal]: its log e-value per count, where
// each count on a feature that the model never saw adds 2.
func Strangeness(row *dmcore.Split, e *Evidence) float64 {
	return (e.LogE + 2*float64(row.UnseenTotal)) / float64(max(row.Total+row.UnseenTotal, 1))
}

// A Conformal tests that rows look like reference rows: that all of them together
// are exchangeable. The model serves only to score them, and may be wrong. It
// keeps eight bytes for each row.
type Conformal struct {
	runs   [][]float64 // the scores so far, as sorted runs of falling length
	r      *random.Source
	wealth wealth
	rows   int64
}

// NewConformal starts from the strangeness of the reference rows.
func NewConformal(reference []float64, seed int64) *Conformal {
	return &Conformal{runs: [][]float64{slices.Sorted(slices.Values(reference))}, r: random.New(seed, "evalue ties")}
}

// Add takes the next row's strangeness. p is the share of all rows so far that are
// stranger, with ties broken at random. Under the null these p-values are
// independent and uniform, and the process bets that they are not.
func (c *Conformal) Add(key string, strangeness float64) (p, logProcess float64) {
	c.insert(strangeness)
	var all, above, tied int
	for _, run := range c.runs {
		lo, _ := slices.BinarySearch(run, strangeness)
		hi := sort.Search(len(run), func(i int) bool { return run[i] > strangeness })
		all, above, tied = all+len(run), above+len(run)-hi, tied+hi-lo
	}
	c.rows++
	c.r.Start(key, c.rows)
	p = (float64(above) + c.r.Uniform()*float64(tied)) / float64(all)
	ratios := bets(p)
	return p, c.wealth.stake(ratios[:])
}

// bets returns log densities on (0, 1): ε·p^(ε-1) for rows that are stranger than
// the reference, and one mirrored for rows that are tamer.
func bets(p float64) [5]float64 {
	power := func(epsilon, p float64) float64 { return math.Log(epsilon) + (epsilon-1)*math.Log(p) }
	return [...]float64{power(0.15, p), power(0.3, p), power(0.5, p), power(0.75, p), power(0.5, max(1-p, 0x1p-53))}
}

func (c *Conformal) insert(score float64) {
	run := []float64{score}
	for last := len(c.runs) - 1; last >= 0 && len(c.runs[last]) <= len(run); last-- {
		run, c.runs = append(c.runs[last], run...), c.runs[:last]
	}
	slices.Sort(run)
	c.runs = append(c.runs, run)
}
