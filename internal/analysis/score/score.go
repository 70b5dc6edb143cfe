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
	"dmkit/internal/steps"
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

// Run feeds one pass of rows to one measure or more. It leaves out the counts on features
// that the model never saw, and returns their sums. A row with no other counts is skipped.
func Run(null *pipeline.Null, pass triplet.Pass, measures ...Measure) (pipeline.Losses, error) {
	err := steps.MapReduce(pass, func() (triplet.Worker, func() error) {
		matcher := null.NewMatcher()
		scorer := measures[0].NewScorer()
		for _, m := range measures[1:] {
			scorer = both(scorer, m.NewScorer())
		}
		var row Row // reused, for its buffers
		return func(b *triplet.Batch) (err error) {
			for i := 0; i < len(b.Rows) && err == nil; i++ {
				row.Key = b.Rows[i].Key
				row.Split, err = matcher.Split(b, i)
				row.Group = matcher.Group
				if err == nil && row.Seen > 0 {
					err = scorer.Add(&row)
				}
			}
			return err
		}, scorer.Flush
	})
	return null.Losses(), err
}
