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

// A Summary totals the log-likelihoods and deviances of all rows.
type Summary struct {
	// NB, if not 0, adds the feature-wise negative binomial of that size. The model must
	// have no tree.
	NB normalize.Theta

	sweep *Sweep
	sums  *parallel.Sums // by candidate
}

// The indices of a candidate's sums.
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
	return &Summary{sweep: s, sums: parallel.NewSums(len(s.Candidates), summaryWidth)}
}

// NewScorer implements Measure.
func (s *Summary) NewScorer() Scorer {
	var dense []float64
	return Summing(s.sums, func(r *Row, own *parallel.Sums) {
		multinomial := r.LogLik(&s.sweep.multinomial)
		for i := range s.sweep.Candidates {
			c := &s.sweep.Candidates[i]
			sum := own.At(i)
			sum[sumRows]++
			sum[sumTotal] += float64(r.Total)
			sum[sumMultinomial] += multinomial
			sum[sumLogLik] += r.LogLik(c)
			sum[sumDeviance] += r.Deviance(c)
			if s.NB != 0 {
				whole := &r.Parts[0] // without a tree there is no other
				dense = pipeline.Dense(dense, c.Model, whole)
				sum[sumNB] += negativeBinomial(c.Model, whole, dense, s.NB)
			}
		}
	})
}

// negativeBinomial returns the log probability of all of a block's counts x, zeros
// included, as independent negative binomials of mean μ = nπ. Each adds
//
//	-size·log(1 + μ/size) + log C(size+x-1, x) - x·log(1 + size/μ)
//
// or for a size that is as good as infinite, the Poisson's
//
//	-μ + x·log μ - log x!
//
// Only the first term is left at x = 0.
func negativeBinomial(m *dmcore.Model, p *dmcore.Part, dense []float64, theta normalize.Theta) float64 {
	first := int(m.Blocks[p.Block].First)
	var sum float64
	for j, x := range dense {
		c := &m.Cols[first+j]
		mu := float64(p.Total) * c.Share
		size := theta.Of(m, c)
		if size > dmcore.MaxAlpha0 {
			sum -= mu
			if x > 0 {
				sum += x*math.Log(mu) - special.LogGamma(x+1)
			}
			continue
		}
		sum -= size * math.Log1p(mu/size)
		if x > 0 {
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

// Write writes a line for each figure, or for several candidates a table with a column for each.
func (s *Summary) Write(w *bufio.Writer, digits int) {
	buf := table.Buffer{Digits: digits}
	first := s.figures(0)
	if len(s.sweep.Candidates) == 1 {
		for i, name := range first.names {
			buf.Text(name).Reals(first.values[i]).End()
		}
	} else {
		buf.Header(first.names...)
		for i := range s.sweep.Candidates {
			buf.Reals(s.figures(i).values...).End()
		}
	}
	_ = buf.MoveTo(w) // w keeps its error
}

// figures are named values, in the order in which they are written.
type figures struct {
	names  []string
	values []float64
}

func (f *figures) add(name string, value float64) {
	f.names = append(f.names, name)
	f.values = append(f.values, value)
}

func (s *Summary) figures(candidate int) figures {
	sum := s.sums.Get(candidate)
	var f figures
	addLogLik := func(name string, logLik float64) {
		f.add(name, logLik)
		f.add(name+"_per_row", logLik/sum[sumRows])
		f.add(name+"_per_count", logLik/sum[sumTotal])
	}
	f.add("alpha0", s.sweep.Candidates[candidate].alpha0())
	f.add("rows", sum[sumRows])
	f.add("total", sum[sumTotal])
	addLogLik("loglik", sum[sumLogLik])
	addLogLik("multinomial_loglik", sum[sumMultinomial])
	if s.NB != 0 {
		addLogLik("nb_loglik", sum[sumNB])
	}
	f.add("deviance", sum[sumDeviance])
	f.add("unseen_entries", float64(s.sweep.Losses.Entries))
	f.add("unseen_total", s.sweep.Losses.Counts)
	return f
}
