// Package parallel is dmkit's one parallel map.
//
// Workers take jobs one at a time and carry each from start to end, so a job's
// data stay in one core's cache and memory is one job per worker. Steps that
// must happen in input order pass through a [Gate].
package parallel

import (
	"io"
	"math"
	"runtime"
	"sync"
)

// A Worker owns the buffers of one job at a time.
type Worker struct {
	// Take loads the next job, or returns io.EOF. Calls never overlap.
	Take func() error
	// Work does the job that Take loaded.
	Work func(Turn) error
}

type run struct {
	mu       sync.Mutex
	changed  sync.Cond
	taken    int
	active   int
	drained  bool
	done     int          // every job below this has finished
	finished map[int]bool // finished jobs above done
	failed   int          // the first job that failed
	err      error
}

// Workers is the number of workers that Map starts.
func Workers() int { return runtime.GOMAXPROCS(0) }

// Map runs jobs until Take reports io.EOF, and returns the error of the earliest
// job that failed. newWorker gets the numbers 0 to Workers()-1 in turn. After a
// failure Map does not wait for a Take that is blocked on its input.
func Map(newWorker func(id int) Worker) error {
	r := &run{finished: map[int]bool{}, failed: math.MaxInt}
	r.changed.L = &r.mu
	var taking sync.Mutex
	for id := range Workers() {
		go r.serve(newWorker(id), &taking)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.active > 0 || !r.drained {
		r.changed.Wait()
	}
	return r.err
}

func (r *run) serve(w Worker, taking *sync.Mutex) {
	for {
		taking.Lock()
		job, ok := r.take(w)
		taking.Unlock()
		if !ok {
			return
		}
		r.finish(job, w.Work(Turn{r, job}))
	}
}

func (r *run) take(w Worker) (job int, ok bool) {
	r.mu.Lock()
	drained := r.drained
	r.mu.Unlock()
	if drained {
		return 0, false
	}
	err := w.Take()

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.drained {
		return 0, false
	}
	job = r.taken
	if err != nil {
		if err != io.EOF {
			r.failed, r.err = job, err
		}
		r.drained = true
		r.changed.Broadcast()
		return 0, false
	}
	r.taken++
	r.active++
	return job, true
}

func (r *run) finish(job int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.active--
	switch {
	case err == nil:
		for r.finished[job] = true; r.finished[r.done]; r.done++ {
			delete(r.finished, r.done)
		}
	case job < r.failed:
		r.failed, r.err, r.drained = job, err, true
	}
	r.changed.Broadcast()
}
