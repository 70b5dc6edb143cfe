// Package score measures how well a model describes rows.
//
// [Run] takes one pass of rows to any number of a [Measure]. A [Sweep] makes the measures
// of this package, each of which scores the model at one or more concentrations. Their
// tables have a line for every concentration, told apart by the column alpha0.
// docs/scoring.md defines the other columns.
package score

import (
	"bufio"
	"errors"

	"dmkit/internal/base/parallel"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A Measure gathers one result of a pass, through a Scorer for each goroutine.
type Measure interface{ NewScorer() Scorer }

// A Table is a Measure that is written once the pass has ended.
type Table interface {
	Measure
	// Write leaves any error in w, for its Flush to report.
	Write(w *bufio.Writer, digits int)
}

// A Scorer is one goroutine's share of a Measure.
type Scorer struct {
	// Add takes the rows of a batch, in parallel with other Scorers. It must not keep a Row.
	Add func(*Row) error
	// Flush hands on what Add has gathered. Flushes come in stream order, so sums
	// do not depend on the number of threads.
	Flush func() error
}

// Summing returns a Scorer whose add works on sums of its own, which are moved to total
// after each batch.
func Summing(total *parallel.Sums, add func(r *Row, own *parallel.Sums)) Scorer {
	own := total.Empty()
	return Scorer{
		Add: func(r *Row) error {
			add(r, own)
			return nil
		},
		Flush: func() error {
			own.MoveTo(total)
			return nil
		},
	}
}

// both returns the Scorer that feeds a and then b.
func both(a, b Scorer) Scorer {
	return Scorer{
		Add:   func(r *Row) error { return errors.Join(a.Add(r), b.Add(r)) },
		Flush: func() error { return errors.Join(a.Flush(), b.Flush()) },
	}
}

// Run feeds one pass of rows to all the measures. It leaves out the counts on features
// that the model never saw, and returns their sums. A row with no other counts is skipped.
func Run(null *pipeline.Null, pass triplet.Pass, measures ...Measure) (pipeline.Losses, error) {
	var gate triplet.Gate
	err := pass(func() triplet.Worker {
		w := &worker{gate: &gate, matcher: null.NewMatcher()}
		for _, m := range measures {
			w.scorers = append(w.scorers, m.NewScorer())
		}
		return w.scoreBatch
	})
	return null.Losses(), err
}

// A worker is one goroutine of a Run.
type worker struct {
	gate    *triplet.Gate
	matcher *pipeline.Matcher
	scorers []Scorer
	row     Row // reused, for its buffers
}

func (w *worker) scoreBatch(b *triplet.Batch) error {
	for i := range b.Rows {
		if err := w.scoreRow(b, i); err != nil {
			return err
		}
	}
	return b.InOrder(w.gate, w.flush)
}

func (w *worker) scoreRow(b *triplet.Batch, i int) error {
	split, err := w.matcher.Split(b, i)
	if err != nil {
		return err
	}
	if split.Seen == 0 {
		return nil
	}
	w.row.Key = b.Rows[i].Key
	w.row.Split = split
	for _, s := range w.scorers {
		if err := s.Add(&w.row); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) flush() error {
	for _, s := range w.scorers {
		if err := s.Flush(); err != nil {
			return err
		}
	}
	return nil
}
