package score

import (
	"bufio"
	"math"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/special"
	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/normalize"
)

// summed is the part of a Measure that adds into a table.
type summed struct {
	*Sweep
	sums *parallel.Sums
}

// Summing returns a Scorer whose add works on a table of its own, which is moved to total after each batch.
func Summing(total *parallel.Sums, add func(r *Row, own *parallel.Sums)) Scorer {
	own := total.Empty()
	return Scorer{
		Add:   func(r *Row) error { add(r, own); return nil },
		Flush: func() error { own.MoveTo(total); return nil },
	}
}

// A Summary totals the log-likelihoods and deviances of all rows.
type Summary struct {
	summed
	// NB, if not 0, adds the feature-wise negative binomial of that size.
	NB normalize.Theta
}

// The sums of each candidate.
const (
	sumRows = iota
	sumTotal
	sumMultinomial
	sumLogLik
	sumDeviance
	sumNB
	summaryWidth
)

// NewSummary returns an empty Summary.
func (s *Sweep) NewSummary() *Summary {
	return &Summary{summed: summed{s, parallel.NewSums(len(s.Candidates), summaryWidth)}}
}

// NewScorer implements Measure.
func (s *Summary) NewScorer() Scorer {
	var dense []float64
	return Summing(s.sums, func(r *Row, own *parallel.Sums) {
		multinomial := r.LogLik(&s.multinomial)
		for i := range s.Candidates {
			c, sum := &s.Candidates[i], own.At(i)
			sum[sumRows]++
			sum[sumTotal] += float64(r.Total)
			sum[sumMultinomial] += multinomial
			sum[sumLogLik] += r.LogLik(c)
			sum[sumDeviance] += r.Deviance(c)
			if s.NB != 0 {
				dense = pipeline.Dense(dense, c.Model, &r.Parts[0])
				sum[sumNB] += negativeBinomial(c.Model, &r.Parts[0], dense, s.NB)
			}
		}
	})
}

// negativeBinomial returns the log probability of all of a block's counts, zeros
// included, as independent negative binomials of mean nπ.
func negativeBinomial(m *dmcore.Model, p *dmcore.Part, dense []float64, theta normalize.Theta) (sum float64) {
	for j, x := range dense {
		c := &m.Cols[int(m.Blocks[p.Block].First)+j]
		mu, size := float64(p.Total)*c.Share, theta.Of(m, c)
		if size > dmcore.MaxAlpha0 {
			if sum -= mu; x > 0 {
				sum += x*math.Log(mu) - special.LogGamma(x+1)
			}
		} else if sum -= size * math.Log1p(mu/size); x > 0 {
			sum += special.LogMultichoose(size, x) - x*math.Log1p(size/mu)
		}
	}
	return sum
}

// Rows returns the number of rows that were scored.
func (s *Summary) Rows() float64 { return s.sums.Get(0)[sumRows] }

// PerCount returns the first candidate's log-likelihood per count, and the multinomial's.
func (s *Summary) PerCount() (model, multinomial float64) {
	sum := s.sums.Get(0)
	return sum[sumLogLik] / sum[sumTotal], sum[sumMultinomial] / sum[sumTotal]
}

// Write writes a summary, or for several candidates a table with the same names.
func (s *Summary) Write(w *bufio.Writer, digits int) {
	buf := table.Buffer{Digits: digits}
	for i, c := range s.Candidates {
		sum := s.sums.Get(i)
		names, values := []string{"alpha0", "rows", "total"}, []float64{c.Model.Fit.Shared.Alpha0, sum[sumRows], sum[sumTotal]}
		addLogLik := func(name string, v float64) {
			names, values = append(names, name, name+"_per_row", name+"_per_count"), append(values, v, v/sum[sumRows], v/sum[sumTotal])
		}
		addLogLik("loglik", sum[sumLogLik])
		addLogLik("multinomial_loglik", sum[sumMultinomial])
		if s.NB != 0 {
			addLogLik("nb_loglik", sum[sumNB])
		}
		names = append(names, "deviance", "unseen_entries", "unseen_total")
		values = append(values, sum[sumDeviance], float64(s.Losses.Entries), s.Losses.Counts)

		if len(s.Candidates) == 1 {
			for j, name := range names {
				buf.Text(name).Reals(values[j]).End()
			}
			break
		}
		if i == 0 {
			buf.Header(names...)
		}
		buf.Reals(values...).End()
	}
	_ = buf.MoveTo(w) // w keeps its error
}
