// Package monitor runs an e-process over a stream of rows.
package monitor

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"

	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/evalue"
	"dmkit/pkg/triplet"
)

// AlarmStatus is the exit status after Stop has ended a run.
const AlarmStatus = 3

// Options say what to test, and what to do at an alarm.
type Options struct {
	// Split uses the paper's split e-values and their plain product.
	Split  bool
	Splits int
	Seed   int64
	Level  float64
	Stop   bool
	// Live flushes the output after every batch.
	Live   bool
	Digits int
}

// A Monitor holds the state of the test.
type Monitor struct {
	Options
	env  *cli.Env
	null *pipeline.Null

	process   *evalue.Process
	conformal *evalue.Conformal // nil unless calibrated

	rows       int64
	logProcess float64
	alarm      string // the row at which it went off
	unseen     pipeline.Losses
	total      float64
}

// New returns a Monitor of the null that the rows follow the model.
func New(env *cli.Env, null *pipeline.Null, opts Options) *Monitor {
	return &Monitor{Options: opts, env: env, null: null, process: evalue.NewProcess(null.Model)}
}

// A judged row has its evidence. Its Parts are gone by the time it is taken.
type judged struct {
	key string
	dmcore.Split
	evalue.Evidence
	// parts cuts the row again, which is cheaper than keeping a tree's parts for a whole batch.
	parts func() (dmcore.Split, error)
}

// each judges rows in parallel, then hands them to take in order, and calls flush after each batch.
func (m *Monitor) each(pass triplet.Pass, take func(*judged) error, flush func() error) error {
	var gate triplet.Gate
	return pass(func() triplet.Worker {
		matcher, judge := m.null.NewMatcher(), evalue.NewJudge(m.null.Model, m.Splits, m.Seed)
		weigh := judge.Mixture
		if m.Split {
			weigh = judge.Split
		}
		var rows []judged
		return func(b *triplet.Batch) error {
			var failure error // the rows before it still count
			rows = rows[:0]
			for i := 0; i < len(b.Rows) && failure == nil; i++ {
				row := judged{key: b.Rows[i].Key, parts: func() (dmcore.Split, error) { return matcher.Split(b, i) }}
				if row.Split, failure = row.parts(); failure == nil {
					row.Evidence = weigh(row.key, &row.Split)
					rows = append(rows, row)
				}
			}
			return b.InOrder(&gate, func() (err error) {
				for i := 0; i < len(rows) && err == nil; i++ {
					m.countUnseen(&rows[i].Split)
					err = take(&rows[i])
				}
				return cmp.Or(flush(), err, failure)
			})
		}
	})
}

func (m *Monitor) countUnseen(row *dmcore.Split) {
	m.total += float64(row.Total + row.UnseenTotal)
	m.unseen.Entries += int64(row.UnseenEntries)
	m.unseen.Counts += float64(row.UnseenTotal)
	m.unseen.Share = m.unseen.Counts / m.total
}

// Calibrate turns the null into one that the rows look like those of reference.
func (m *Monitor) Calibrate(name string, reference triplet.Pass) error {
	var scores []float64
	err := m.each(reference, func(row *judged) error {
		scores = append(scores, evalue.Strangeness(&row.Split, &row.Evidence))
		return nil
	}, func() error { return nil })
	switch size := m.null.Model.Size(); {
	case err != nil:
		return err
	case len(scores) == 0:
		return fmt.Errorf("%s: there are no reference rows; make some with dm-split", name)
	case m.unseen.Share > 0.5:
		return m.null.Report(m.unseen, m.env.Remark)
	case size.Rows == int64(len(scores)) && float64(size.Total) == m.total:
		return fmt.Errorf("%s: these are the rows that the model was fitted on, and new rows would all look strange beside them; divide them with dm-split", name)
	}
	m.conformal, m.unseen, m.total = evalue.NewConformal(scores, m.Seed), pipeline.Losses{}, 0
	return nil
}

var errStopped = errors.New("stopped at the alarm")

// Watch writes a line for each row, and the verdict to stderr.
func (m *Monitor) Watch(w *bufio.Writer, pass triplet.Pass) error {
	t := table.NewWriter(w, m.Digits, "row", "total", "log_e", "p", "log_process", "alarm", "unseen")
	err := m.each(pass, func(row *judged) error {
		p, err := m.advance(row)
		t.Row(row.key, func(b *table.Buffer) {
			b.Int(row.Total).Reals(row.LogE, p, m.logProcess).Flag(m.alarm != "").Int(row.UnseenTotal)
		})
		if err == nil && m.Stop && m.alarm != "" {
			return errStopped
		}
		return err
	}, func() error {
		if m.Live {
			return w.Flush()
		}
		return nil
	})
	if errors.Is(err, errStopped) {
		m.env.ExitStatus = AlarmStatus
	} else if err != nil {
		return err
	}

	if m.conformal != nil && m.unseen.Entries > 0 {
		m.env.Notef("%v, and count toward their rows' strangeness", m.unseen)
	} else if err := m.null.Report(m.unseen, m.env.Remark); err != nil {
		return err
	}
	switch size := m.null.Model.Size(); {
	case size.Rows == m.rows && float64(size.Total) == m.total:
		m.env.Note("warning: the model seems to be fitted on these very rows, which voids the guarantee; divide them with dm-split")
	case m.alarm != "" && m.conformal == nil:
		m.env.Note("real rows never follow a model exactly; to ask whether they look like other rows, use --calibrate")
	}
	if m.alarm == "" {
		m.env.Notef("no alarm in %d rows at level %g", m.rows, m.Level)
	}
	return nil
}

// advance adds a row to the process, and returns its p-value.
func (m *Monitor) advance(row *judged) (p float64, err error) {
	m.rows++
	p = min(1, math.Exp(-row.LogE))
	switch {
	case m.conformal != nil:
		p, m.logProcess = m.conformal.Add(row.key, evalue.Strangeness(&row.Split, &row.Evidence))
	case m.Split:
		if math.IsInf(row.LogE, -1) && !math.IsInf(m.logProcess, -1) {
			m.env.Notef("warning: the split e-value of row %.60q is 0, so the process is dead and can raise no alarm; on sparse rows use --method mixture", row.key)
		}
		m.logProcess += row.LogE
	default:
		var split dmcore.Split
		split, err = row.parts()
		m.logProcess = m.process.Add(&split, &row.Evidence)
	}
	if m.alarm == "" && m.logProcess >= -math.Log(m.Level) {
		m.alarm = row.key
		verdict := "do not follow the model"
		if m.conformal != nil {
			verdict = "do not look like the reference"
		}
		m.env.Notef("alarm at row %.60q, number %d: the rows %s, at level %g", row.key, m.rows, verdict, m.Level)
	}
	return p, err
}
