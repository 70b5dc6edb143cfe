package report

import (
	"maps"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/pkg/evalue"
)

// A rowSurvey is the score.Measure of what the page shows of single rows.
type rowSurvey struct {
	candidate *score.Candidate
	seed      int64

	rowsByDepth   map[int64]int64
	shallowest    []scoredRow
	nonconforming []scoredRow // those with the most evidence against the null
}

func newRowSurvey(candidate *score.Candidate, seed int64) *rowSurvey {
	return &rowSurvey{candidate: candidate, seed: seed, rowsByDepth: map[int64]int64{}}
}

// NewScorer implements score.Measure.
func (s *rowSurvey) NewScorer() score.Scorer {
	const splits = 1
	w := &surveyWorker{
		survey: s,
		judge:  evalue.NewJudge(s.candidate.Model, splits, s.seed),
	}
	return score.Scorer{Add: w.add, Flush: w.flush}
}

// A surveyWorker gathers one batch at a time, and changes the survey only in flush.
type surveyWorker struct {
	survey *rowSurvey
	judge  *evalue.Judge
	rows   []scoredRow
}

func (w *surveyWorker) add(row *score.Row) error {
	evidence := w.judge.Mixture(row.Key, &row.Split)
	w.rows = append(w.rows, scoredRow{Key: row.Key, Total: row.Total, LogE: evidence.LogE})
	return nil
}

func (w *surveyWorker) flush() error {
	s := w.survey
	for _, row := range w.rows {
		s.rowsByDepth[row.Total]++
		s.shallowest = addIfTop(s.shallowest, row, scoredRow.shallowness)
		s.nonconforming = addIfTop(s.nonconforming, row, scoredRow.nonconformity)
	}
	w.rows = w.rows[:0]
	return nil
}

// depths returns the distinct row totals, in ascending order.
func (s *rowSurvey) depths() []int64 { return slices.Sorted(maps.Keys(s.rowsByDepth)) }

// medianDepth returns the lower median of the row totals.
func (s *rowSurvey) medianDepth() int64 {
	var rows int64
	for _, n := range s.rowsByDepth {
		rows += n
	}
	var atOrBelow int64
	for _, depth := range s.depths() {
		atOrBelow += s.rowsByDepth[depth]
		if 2*atOrBelow >= rows {
			return depth
		}
	}
	return 0
}
