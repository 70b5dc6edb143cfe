package report

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/evalue"
	"dmkit/pkg/triplet"
)

// listed is the length of the page's tables.
const listed = 10

// A rowSurvey is the score.Measure of what the page shows of single rows.
type rowSurvey struct {
	candidate *score.Candidate
	seed      int64
	// chance is that of a row being in the sample.
	chance float64

	depths    map[int64]int64
	strangest []strangeRow
	sample    []sampledRow
}

type strangeRow struct {
	Key   string
	Total int64
	LogE  float64
}

// A sampledRow holds residuals, on the model's keys.
type sampledRow struct {
	triplet.Row
	total int64
}

// NewScorer implements score.Measure.
func (s *rowSurvey) NewScorer() score.Scorer {
	m := s.candidate.Model
	judge, r := evalue.NewJudge(m, 1, s.seed), random.New(s.seed, "report sample")
	var rows []strangeRow
	var sample []sampledRow
	add := func(row *score.Row) error {
		rows = append(rows, strangeRow{row.Key, row.Total, judge.Mixture(row.Key, &row.Split).LogE})
		if r.Start(row.Key, 0); r.Uniform() >= s.chance {
			return nil
		}
		kept := sampledRow{triplet.Row{Key: strings.Clone(row.Key)}, row.Total}
		for _, p := range row.Parts {
			for _, col := range p.Cols {
				kept.Cols, kept.Values = append(kept.Cols, m.Cols[col].Key), append(kept.Values, 0)
			}
			s.candidate.Kernel.Residuals(&p, kept.Values[len(kept.Values)-len(p.Cols):])
		}
		sample = append(sample, kept)
		return nil
	}
	return score.Scorer{Add: add, Flush: func() error {
		for _, row := range rows {
			if s.depths[row.Total]++; len(s.strangest) < listed || row.LogE > s.strangest[listed-1].LogE {
				s.strangest = append(s.strangest, row)
				slices.SortStableFunc(s.strangest, func(a, b strangeRow) int { return cmp.Compare(b.LogE, a.LogE) })
				s.strangest = s.strangest[:min(len(s.strangest), listed)]
			}
		}
		s.sample, rows, sample = append(s.sample, sample...), rows[:0], sample[:0]
		return nil
	}}
}

func (s *rowSurvey) medianDepth() int64 {
	var rows int64
	for _, n := range s.depths {
		rows += n
	}
	for _, depth := range slices.Sorted(maps.Keys(s.depths)) {
		if rows -= 2 * s.depths[depth]; rows <= 0 {
			return depth
		}
	}
	return 0
}

// samplePass goes through the sample, as often as it is asked to.
func (s *rowSurvey) samplePass(newWorker func() triplet.Worker) error {
	const rowsPerBatch = 64
	rest, started := s.sample, false
	return triplet.Generate(func() (take, work triplet.Worker) {
		return func(b *triplet.Batch) error {
			if len(rest) == 0 && started {
				return io.EOF
			}
			for b.Cols, started = s.candidate.Model.Keys(), true; len(rest) > 0 && len(b.Rows) < rowsPerBatch; rest = rest[1:] {
				b.Rows = append(b.Rows, rest[0].Row)
			}
			return nil
		}, newWorker()
	})
}

// A spread is the score.Measure of each feature's variance about nπ, under a flat model.
type spread struct {
	model *dmcore.Model
	// By column: Σx, Σx² and Σxn. The key after the last has the rows, Σn and Σn².
	sums *parallel.Sums
}

func newSpread(m *dmcore.Model) *spread { return &spread{m, parallel.NewSums(len(m.Cols)+1, 3)} }

// NewScorer implements score.Measure.
func (s *spread) NewScorer() score.Scorer {
	return score.Summing(s.sums, func(row *score.Row, own *parallel.Sums) {
		p, n := &row.Parts[0], float64(row.Total)
		own.Add(len(s.model.Cols), 1, n, n*n)
		for i, x := range p.Counts {
			own.Add(int(p.Cols[i]), x, x*x, x*n)
		}
	})
}

// observed returns a column's mean count, and its mean square about nπ.
func (s *spread) observed(col int) (mean, variance float64) {
	x, n, share := s.sums.Get(col), s.sums.Get(len(s.model.Cols)), s.model.Cols[col].Share
	return x[0] / n[0], (x[1] - 2*share*x[2] + share*share*n[2]) / n[0]
}

// expected returns the variance of a feature of the given mean at a concentration.
func (s *spread) expected(mean, alpha0 float64) float64 {
	n := s.sums.Get(len(s.model.Cols))
	share := mean * n[0] / n[1]
	return share * (1 - share) * (n[1] + (n[2]-n[1])/(1+alpha0)) / n[0]
}
