// Package monitor runs an e-process over a stream of rows, and raises an alarm when it
// reaches 1/level. Package evalue has the mathematics.
package monitor

import (
	"bufio"
	"errors"
	"fmt"
	"math"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/evalue"
	"dmkit/pkg/triplet"
)

// Options say what to test, and what to do at an alarm.
type Options struct {
	// Split uses the paper's split e-values and their plain product, not the mixture.
	Split bool
	// Splits is the number of random splits of each row to average.
	Splits int
	Seed   int64
	// Level bounds the chance of a false alarm.
	Level float64
	// Stop ends the watch at the alarm.
	Stop   bool
	Digits int
	// Notes hears the verdict, and any warnings.
	Notes advice.Notes
}

// A Monitor holds the state of the test.
type Monitor struct {
	opts Options
	null *pipeline.Null

	process   *evalue.Process
	conformal *evalue.Conformal // nil unless calibrated

	watched    tally
	logProcess float64
	alarmRow   string // the key of the row at which the alarm went off, if it has
}

// New returns a Monitor of the null hypothesis that the rows follow the model.
func New(null *pipeline.Null, opts Options) *Monitor {
	return &Monitor{opts: opts, null: null, process: evalue.NewProcess(null.Model)}
}

func (m *Monitor) calibrated() bool { return m.conformal != nil }

func (m *Monitor) alarmed() bool { return m.alarmRow != "" }

// maxUnseenShare is the share of the counts above which [pipeline.Null.Report] refuses a model.
const maxUnseenShare = 0.5

// Calibrate changes the null hypothesis to "the rows look like those of reference".
// Messages call the reference name.
func (m *Monitor) Calibrate(name string, reference triplet.Pass) error {
	var seen tally
	var scores []float64
	take := func(row *judgedRow) error {
		seen.add(row)
		scores = append(scores, row.nonconformity())
		return nil
	}
	if err := m.judgeRows(reference, take, noFlush); err != nil {
		return err
	}
	switch {
	case len(scores) == 0:
		return fmt.Errorf("%s: there are no reference rows; make some with dm-split", name)
	case seen.unseen.Share > maxUnseenShare:
		return m.null.Report(seen.unseen, m.opts.Notes)
	case seen.matchesFit(m.null.Model):
		return fmt.Errorf("%s: these are the rows that the model was fitted on, and new rows would all look strange "+
			"beside them; divide them with dm-split", name)
	}
	m.conformal = evalue.NewConformal(scores, m.opts.Seed)
	return nil
}

// errStopped ends the pass early, and goes no further than Watch.
var errStopped = errors.New("stopped at the alarm")

// Watch writes a line for each row, flushing w after each batch, and gives the verdict to the
// notes. It reports whether [Options.Stop] ended the watch at an alarm.
func (m *Monitor) Watch(w *bufio.Writer, pass triplet.Pass) (stopped bool, err error) {
	t := table.NewWriter(w, m.opts.Digits, "row", "total", "log_e", "p", "log_process", "alarm", "unseen")
	take := func(row *judgedRow) error { return m.watchRow(t, row) }
	err = m.judgeRows(pass, take, w.Flush)
	stopped = errors.Is(err, errStopped)
	if err != nil && !stopped {
		return false, err
	}
	return stopped, m.reportAtEnd()
}

func (m *Monitor) watchRow(t *table.Writer, row *judgedRow) error {
	m.watched.add(row)
	p, err := m.advance(row)
	if err != nil {
		return err
	}
	if !m.alarmed() && m.logProcess >= -math.Log(m.opts.Level) {
		m.raiseAlarm(row.key)
	}
	t.Row(row.key, func(line *table.Buffer) {
		line.Int(row.split.Total)
		line.Reals(row.evidence.LogE, p, m.logProcess)
		line.Flag(m.alarmed())
		line.Int(row.split.UnseenTotal)
	})
	if m.opts.Stop && m.alarmed() {
		return errStopped
	}
	return nil
}

// advance adds a row to the process, and returns the row's p-value.
func (m *Monitor) advance(row *judgedRow) (float64, error) {
	if m.calibrated() {
		p, logProcess := m.conformal.Add(row.key, row.nonconformity())
		m.logProcess = logProcess
		return p, nil
	}

	logE := row.evidence.LogE
	p := min(1, math.Exp(-logE)) // by Markov's inequality
	if m.opts.Split {
		if math.IsInf(logE, -1) && !math.IsInf(m.logProcess, -1) {
			m.opts.Notes.Addf("warning: the split e-value of row %.60q is 0, so the process is dead and can raise no "+
				"alarm; on sparse rows use --method mixture", row.key)
		}
		m.logProcess += logE
		return p, nil
	}

	split, err := row.splitAgain()
	if err != nil {
		return 0, err
	}
	m.logProcess = m.process.Add(&split, &row.evidence)
	return p, nil
}

func (m *Monitor) raiseAlarm(key string) {
	m.alarmRow = key
	verdict := "do not follow the model"
	if m.calibrated() {
		verdict = "do not look like the reference"
	}
	m.opts.Notes.Addf("alarm at row %.60q, number %d: the rows %s, at level %g",
		key, m.watched.rows, verdict, m.opts.Level)
}

// reportAtEnd gives the remarks that must wait for the end of the watch.
func (m *Monitor) reportAtEnd() error {
	notes := m.opts.Notes
	unseen := m.watched.unseen
	if m.calibrated() && unseen.Entries > 0 {
		notes.Addf("%v, and count toward their rows' strangeness", unseen)
	} else if err := m.null.Report(unseen, notes); err != nil {
		return err
	}

	switch {
	case m.watched.matchesFit(m.null.Model):
		notes.Addf("warning: the model seems to be fitted on these very rows, which voids the guarantee; " +
			"divide them with dm-split")
	case m.alarmed() && !m.calibrated():
		notes.Addf("real rows never follow a model exactly; to ask whether they look like other rows, use --calibrate")
	}
	if !m.alarmed() {
		notes.Addf("no alarm in %d rows at level %g", m.watched.rows, m.opts.Level)
	}
	return nil
}
