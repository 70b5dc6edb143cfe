package score

import (
	"bufio"
	"math"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// ByBin compares residuals with the multinomial's, by the size of the count.
type ByBin struct {
	sweep *Sweep
	sums  *parallel.Sums // by the sumsKey of the bin
}

// Bins names the ranges of counts.
var Bins = [...]string{"1", "2", "3-5", ">5"}

// lastBinStart is the least count in the last of the Bins.
const lastBinStart = 6

var binOfCount = [...]int{1: 0, 2: 1, 3: 2, 4: 2, 5: 2, lastBinStart: 3}

// The indices of a bin's sums.
const (
	binEntries     = iota
	binOwn         // of the absolute residuals under the candidate
	binMultinomial // and under the multinomial
	binWidth
)

// NewByBin returns an empty ByBin.
func (s *Sweep) NewByBin() *ByBin {
	return &ByBin{sweep: s, sums: parallel.NewSums(len(Bins)*len(s.Candidates), binWidth)}
}

// NewScorer implements Measure.
func (b *ByBin) NewScorer() Scorer {
	sweep := b.sweep
	var multinomialTerms []float64
	return Summing(b.sums, func(r *Row, own *parallel.Sums) {
		sweep.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
			multinomialTerms = buffer.Resize(multinomialTerms, len(terms))
			sweep.multinomial.Kernel.Terms(p, multinomialTerms)
			for j, multinomial := range multinomialTerms {
				bin := binOfCount[int(min(p.Counts[j], lastBinStart))]
				sum := own.At(sweep.sumsKey(bin, candidate))
				sum[binEntries]++
				sum[binOwn] += math.Sqrt(math.Abs(terms[j]))
				sum[binMultinomial] += math.Sqrt(math.Abs(multinomial))
			}
		})
	})
}

// Means returns a bin's number of entries, and their mean absolute residual under
// a candidate and under the multinomial.
func (b *ByBin) Means(bin, candidate int) (entries, own, multinomial float64) {
	sum := b.sums.Get(b.sweep.sumsKey(bin, candidate))
	entries = sum[binEntries]
	return entries, sum[binOwn] / entries, sum[binMultinomial] / entries
}

// Write implements Table.
func (b *ByBin) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "bin", "nnz", "mean_abs_dm", "mean_abs_multinomial", "shrinkage", "alpha0")
	for bin, name := range Bins {
		for i, c := range b.sweep.Candidates {
			entries, own, multinomial := b.Means(bin, i)
			t.Real(name, entries, own, multinomial, multinomial-own, c.alpha0())
		}
	}
}
