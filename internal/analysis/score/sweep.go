package score

import (
	"math"

	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Candidate is the model at one concentration.
type Candidate struct {
	Model  *dmcore.Model
	Kernel *dmcore.Kernel
}

func newCandidate(m *dmcore.Model) Candidate { return Candidate{Model: m, Kernel: dmcore.NewKernel(m)} }

func (c *Candidate) alpha0() float64 { return c.Model.Fit.Shared.Alpha0 }

// A Sweep holds one pass of rows against a model, at one or more concentrations.
type Sweep struct {
	Null       *pipeline.Null
	Candidates []Candidate
	// Losses are those of the last Run.
	Losses pipeline.Losses

	multinomial Candidate // the model at α0 = ∞, to compare with
}

// NewSweep tries each of the concentrations, or the model's own if alphas is nil.
func NewSweep(null *pipeline.Null, alphas []float64) *Sweep {
	s := &Sweep{Null: null, multinomial: newCandidate(null.Model.WithAlpha0(math.Inf(1)))}
	if alphas == nil {
		s.Candidates = []Candidate{newCandidate(null.Model)}
	}
	for _, alpha0 := range alphas {
		s.Candidates = append(s.Candidates, newCandidate(null.Model.WithAlpha0(alpha0)))
	}
	return s
}

// Run feeds one pass of rows to the measures, and sets s.Losses.
func (s *Sweep) Run(pass triplet.Pass, measures ...Measure) error {
	losses, err := Run(s.Null, pass, measures...)
	s.Losses = losses
	return err
}

// sumsKey returns where a table keeps the sums of one of its items, such as a feature or
// a bin, under one candidate.
func (s *Sweep) sumsKey(item, candidate int) int { return item*len(s.Candidates) + candidate }

// eachPart visits each part of r under each candidate. terms is parallel to the part's
// counts, and is overwritten after the visit.
func (s *Sweep) eachPart(r *Row, visit func(candidate int, p *dmcore.Part, terms []float64)) {
	for i := range s.Candidates {
		for j := range r.Parts {
			p := &r.Parts[j]
			visit(i, p, r.terms(&s.Candidates[i], p))
		}
	}
}
