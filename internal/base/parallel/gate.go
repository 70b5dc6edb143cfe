package parallel

import (
	"errors"
)

// A Gate admits jobs one at a time, in the order they were taken. The zero
// value is ready, and may serve one Map after another.
type Gate struct {
	run  *run // the last Map that it served
	next int  // the job after the last that passed
}

// A Turn is a job's place in line. The zero Turn never waits.
type Turn struct {
	run *run
	job int
}

// errAbandoned never comes out of Map, which returns the earlier error.
var errAbandoned = errors.New("an earlier job failed")

// Do runs step once every earlier job has passed g or finished. A job passes a
// gate at most once. If an earlier job has failed, Do returns an error instead.
func (t Turn) Do(g *Gate, step func() error) error {
	r := t.run
	if r == nil {
		return step()
	}
	r.mu.Lock()
	for r.failed > t.job && !g.admits(t) {
		r.changed.Wait()
	}
	abandoned := r.failed < t.job
	r.mu.Unlock()
	if abandoned {
		return errAbandoned
	}
	if err := step(); err != nil {
		return err
	}
	r.mu.Lock()
	g.run = r
	g.next = t.job + 1
	r.mu.Unlock()
	r.changed.Broadcast()
	return nil
}

// admits reports whether no earlier job can still come to g. The caller holds t.run.mu.
func (g *Gate) admits(t Turn) bool {
	earlierFinished := t.run.done == t.job
	previousPassed := g.run == t.run && g.next == t.job
	return earlierFinished || previousPassed
}
