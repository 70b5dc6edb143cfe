package score

import (
	"dmkit/internal/base/buffer"
	"dmkit/pkg/dmcore"
)

// A Row is a row that has counts on features that the model knows.
type Row struct {
	Key string
	// Group is its stratum, as an index into the model's Groups.
	Group int
	dmcore.Split

	termBuffer []float64
}

// terms returns the term of each of a part's counts. The next call overwrites them.
func (r *Row) terms(c *Candidate, p *dmcore.Part) []float64 {
	r.termBuffer = buffer.Resize(r.termBuffer, len(p.Cols))
	c.Kernel.Terms(p, r.termBuffer)
	return r.termBuffer
}

// LogLik returns the row's log probability, given its total.
func (r *Row) LogLik(c *Candidate) float64 {
	var sum float64
	for i := range r.Parts {
		sum += c.Model.LogProb(&r.Parts[i])
	}
	return sum
}

// Deviance returns twice the sum of the row's terms.
func (r *Row) Deviance(c *Candidate) float64 {
	var sum float64
	for i := range r.Parts {
		for _, term := range r.terms(c, &r.Parts[i]) {
			sum += 2 * term
		}
	}
	return sum
}
