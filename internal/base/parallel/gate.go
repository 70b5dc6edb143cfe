package parallel

import (
	"errors"
)

// A Gate admits jobs one at a time, in the order they were taken. The zero
// value is ready, and may serve one Map after another.
type Gate struct {
	run  *run
	next int
}

// A Turn is a job's place in line. The zero Turn never waits.
type Turn struct {
	run *run
	job int
}

var errAbandoned = errors.New("an earlier job failed")

// Do runs step once every earlier job has passed g or finished. A job passes a
// gate at most once.
func (t Turn) Do(g *Gate, step func() error) error {
	r := t.run
	if r == nil {
		return step()
	}
	r.mu.Lock()
	for r.failed > t.job && r.done != t.job && (g.run != r || g.next != t.job) {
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
	g.run, g.next = r, t.job+1
	r.mu.Unlock()
	r.changed.Broadcast()
	return nil
}
