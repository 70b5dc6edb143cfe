package score

import (
	"bufio"

	"dmkit/internal/base/table"
)

// ByRow writes each row's score during the pass, so it holds no more than a batch.
type ByRow struct {
	sweep  *Sweep
	w      *bufio.Writer
	digits int
}

// NewByRow writes the table's header.
func (s *Sweep) NewByRow(w *bufio.Writer, digits int) *ByRow {
	table.NewWriter(w, digits, "row", "total", "loglik", "deviance", "multinomial_loglik", "alpha0")
	return &ByRow{sweep: s, w: w, digits: digits}
}

// NewScorer implements Measure.
func (b *ByRow) NewScorer() Scorer {
	buf := table.Buffer{Digits: b.digits}
	return Scorer{
		Add: func(r *Row) error {
			multinomial := r.LogLik(&b.sweep.multinomial)
			for i := range b.sweep.Candidates {
				c := &b.sweep.Candidates[i]
				buf.Text(r.Key).Int(r.Total).Reals(r.LogLik(c), r.Deviance(c), multinomial, c.alpha0()).End()
			}
			return nil
		},
		Flush: func() error { return buf.MoveTo(b.w) },
	}
}
