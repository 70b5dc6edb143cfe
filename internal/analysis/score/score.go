// Package score measures how well a model describes rows.
package score

import (
	"math"

	"dmkit/internal/base/buffer"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Candidate is the model at one concentration.
type Candidate struct {
	Model  *dmcore.Model
	Kernel *dmcore.Kernel
}

func newCandidate(m *dmcore.Model) Candidate { return Candidate{m, dmcore.NewKernel(m)} }

// A Sweep holds one pass of rows against a model, at one or more concentrations.
type Sweep struct {
	Null       *pipeline.Null
	Candidates []Candidate
	// Losses are those of the last Run.
	Losses pipeline.Losses

	multinomial Candidate
}

// NewSweep tries each of the concentrations, or the model's own if there are none.
func NewSweep(null *pipeline.Null, alphas []float64) *Sweep {
	s := &Sweep{Null: null, multinomial: newCandidate(null.Model.WithAlpha0(math.Inf(1)))}
	for _, alpha0 := range alphas {
		s.Candidates = append(s.Candidates, newCandidate(null.Model.WithAlpha0(alpha0)))
	}
	if alphas == nil {
		s.Candidates = []Candidate{newCandidate(null.Model)}
	}
	return s
}

// A Row is a row that has counts on features that the model knows.
type Row struct {
	Key string
	dmcore.Split
	scratch [2][]float64
}

// terms returns the terms of a part, in one of two buffers that the next call reuses.
func (r *Row) terms(c *Candidate, p *dmcore.Part, slot int) []float64 {
	out := buffer.Resize(r.scratch[slot], len(p.Cols))
	r.scratch[slot] = out
	c.Kernel.Terms(p, out)
	return out
}

// LogLik returns the row's log probability, given its total.
func (r *Row) LogLik(c *Candidate) (sum float64) {
	for i := range r.Parts {
		sum += c.Model.LogProb(&r.Parts[i])
	}
	return sum
}

// Deviance returns twice the sum of the row's terms.
func (r *Row) Deviance(c *Candidate) (sum float64) {
	for i := range r.Parts {
		for _, term := range r.terms(c, &r.Parts[i], 0) {
			sum += 2 * term
		}
	}
	return sum
}

// A Scorer is one goroutine's share of a score.
type Scorer struct {
	// Add takes the rows of a batch, in parallel with other Scorers.
	Add func(*Row) error
	// Flush hands on what Add has gathered. Flushes come in stream order, so sums
	// do not depend on the number of threads.
	Flush func() error
}

// A Measure gathers one result of a sweep, through a Scorer for each goroutine.
type Measure interface{ NewScorer() Scorer }

// Run feeds one pass of rows to the sweep's measures.
func (s *Sweep) Run(pass triplet.Pass, measures ...Measure) (err error) {
	s.Losses, err = Run(s.Null, pass, measures...)
	return err
}

// Run feeds one pass of rows to all the measures.
func Run(null *pipeline.Null, pass triplet.Pass, measures ...Measure) (pipeline.Losses, error) {
	var gate triplet.Gate
	err := pass(func() triplet.Worker {
		matcher := null.NewMatcher()
		var scorers []Scorer
		for _, m := range measures {
			scorers = append(scorers, m.NewScorer())
		}
		var row Row
		return func(b *triplet.Batch) (err error) {
			for i := range b.Rows {
				row.Key = b.Rows[i].Key
				row.Split, err = matcher.Split(b, i)
				for j := 0; j < len(scorers) && err == nil && row.Seen > 0; j++ {
					err = scorers[j].Add(&row)
				}
				if err != nil {
					return err
				}
			}
			return b.InOrder(&gate, func() (err error) {
				for j := 0; j < len(scorers) && err == nil; j++ {
					err = scorers[j].Flush()
				}
				return err
			})
		}
	})
	return null.Losses(), err
}
