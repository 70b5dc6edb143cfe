package monitor

import (
	"cmp"

	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/evalue"
	"dmkit/pkg/triplet"
)

// A judgedRow is a row with its own evidence. It is valid only as long as its batch.
type judgedRow struct {
	key      string
	evidence evalue.Evidence
	// split has the row's totals. Its Parts were overwritten by those of the next row.
	split dmcore.Split

	matcher *pipeline.Matcher
	batch   *triplet.Batch
	index   int
}

// splitAgain returns the row's Parts anew, which is cheaper than keeping a tree's parts
// for a whole batch.
func (r *judgedRow) splitAgain() (dmcore.Split, error) { return r.matcher.Split(r.batch, r.index) }

func (r *judgedRow) nonconformity() float64 { return evalue.Strangeness(&r.split, &r.evidence) }

// A batchJudge computes the evidence of rows, for one goroutine.
type batchJudge struct {
	matcher  *pipeline.Matcher
	evidence func(key string, row *dmcore.Split) evalue.Evidence
	rows     []judgedRow
}

func (m *Monitor) newBatchJudge() *batchJudge {
	judge := evalue.NewJudge(m.null.Model, m.opts.Splits, m.opts.Seed)
	j := &batchJudge{matcher: m.null.NewMatcher(), evidence: judge.Mixture}
	if m.opts.Split {
		j.evidence = judge.Split
	}
	return j
}

// judge returns the rows of b, or with an error those before the bad one. The next call
// overwrites them.
func (j *batchJudge) judge(b *triplet.Batch) ([]judgedRow, error) {
	j.rows = j.rows[:0]
	for i := range b.Rows {
		split, err := j.matcher.Split(b, i)
		if err != nil {
			return j.rows, err
		}
		key := b.Rows[i].Key
		j.rows = append(j.rows, judgedRow{
			key:      key,
			evidence: j.evidence(key, &split),
			split:    split,
			matcher:  j.matcher,
			batch:    b,
			index:    i,
		})
	}
	return j.rows, nil
}

// judgeRows judges rows in parallel, hands them to take in the stream's order, and calls
// flush after each batch. The rows before a bad one are still taken and flushed, since
// an alarm among them comes first.
func (m *Monitor) judgeRows(pass triplet.Pass, take func(*judgedRow) error, flush func() error) error {
	var gate triplet.Gate
	return pass(func() triplet.Worker {
		j := m.newBatchJudge()
		return func(b *triplet.Batch) error {
			rows, judgeErr := j.judge(b)
			return b.InOrder(&gate, func() error {
				takeErr := takeAll(rows, take)
				flushErr := flush()
				return cmp.Or(flushErr, takeErr, judgeErr)
			})
		}
	})
}

func takeAll(rows []judgedRow, take func(*judgedRow) error) error {
	for i := range rows {
		if err := take(&rows[i]); err != nil {
			return err
		}
	}
	return nil
}

func noFlush() error { return nil }
