package report

import (
	"io"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/random"
	"dmkit/pkg/evalue"
	"dmkit/pkg/triplet"
)

// A rowSurvey is the score.Measure of what the page shows of single rows.
type rowSurvey struct {
	candidate    *score.Candidate
	sampleChance float64
	seed         int64

	rowsByDepth   map[int64]int64
	nonconforming []scoredRow // those with the most evidence against the null
	sample        []sampledRow
}

// A sampledRow holds residuals, on the model's keys. It owns its memory.
type sampledRow struct {
	triplet.Row
	total int64
}

func newRowSurvey(candidate *score.Candidate, sampleChance float64, seed int64) *rowSurvey {
	return &rowSurvey{candidate: candidate, sampleChance: sampleChance, seed: seed, rowsByDepth: map[int64]int64{}}
}

// NewScorer implements score.Measure.
func (s *rowSurvey) NewScorer() score.Scorer {
	const splits = 1
	w := &surveyWorker{
		survey: s,
		judge:  evalue.NewJudge(s.candidate.Model, splits, s.seed),
		random: random.New(s.seed, "report sample"),
	}
	return score.Scorer{Add: w.add, Flush: w.flush}
}

// A surveyWorker gathers one batch at a time, and changes the survey only in flush.
type surveyWorker struct {
	survey *rowSurvey
	judge  *evalue.Judge
	random *random.Source
	rows   []scoredRow
	sample []sampledRow
}

func (w *surveyWorker) add(row *score.Row) error {
	evidence := w.judge.Mixture(row.Key, &row.Split)
	w.rows = append(w.rows, scoredRow{Key: row.Key, Total: row.Total, LogE: evidence.LogE})

	w.random.Start(row.Key, 0)
	if w.random.Uniform() >= w.survey.sampleChance {
		return nil
	}
	w.sample = append(w.sample, w.survey.residualsOf(row))
	return nil
}

func (w *surveyWorker) flush() error {
	s := w.survey
	for _, row := range w.rows {
		s.rowsByDepth[row.Total]++
		s.nonconforming = addIfTop(s.nonconforming, row, scoredRow.nonconformity)
	}
	s.sample = append(s.sample, w.sample...)
	w.rows = w.rows[:0]
	w.sample = w.sample[:0]
	return nil
}

func (s *rowSurvey) residualsOf(row *score.Row) sampledRow {
	out := triplet.Row{Key: strings.Clone(row.Key)}
	for _, part := range row.Parts {
		start := len(out.Values)
		for _, col := range part.Cols {
			out.Cols = append(out.Cols, s.candidate.Model.Cols[col].Key)
			out.Values = append(out.Values, 0)
		}
		s.candidate.Kernel.Residuals(&part, out.Values[start:])
	}
	return sampledRow{Row: out, total: row.Total}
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

// samplePass is a triplet.Pass over the sample, which can be run many times. An empty
// sample gives one empty batch.
func (s *rowSurvey) samplePass(newWorker func() triplet.Worker) error {
	const rowsPerBatch = 64
	rest := s.sample
	started := false
	takeBatch := func(b *triplet.Batch) error {
		if started && len(rest) == 0 {
			return io.EOF
		}
		started = true
		b.Cols = s.candidate.Model.Keys()
		for len(rest) > 0 && len(b.Rows) < rowsPerBatch {
			b.Rows = append(b.Rows, rest[0].Row)
			rest = rest[1:]
		}
		return nil
	}
	return triplet.Generate(func() (take, work triplet.Worker) { return takeBatch, newWorker() })
}
