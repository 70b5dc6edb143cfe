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

// A run is the state of one Map. Jobs are numbered from 0, in the order they were taken.
type run struct {
	taking sync.Mutex // held through a Take, which may block; locked before mu

	mu       sync.Mutex
	changed  sync.Cond    // signals a change to what follows, or to a Gate
	taken    int          // the number of jobs so far
	active   int          // the number of jobs taken and not finished
	drained  bool         // no more jobs will be taken
	done     int          // every job below this has finished
	finished map[int]bool // finished jobs above done
	failed   int          // the first job that failed, or math.MaxInt
	err      error        // that job's error
}

// Workers is the number of workers that suits the CPU allowance. That may change at any
// time, so ask once for all the Maps that share their workers' state.
func Workers() int { return runtime.GOMAXPROCS(0) }

// Map runs jobs until Take reports io.EOF, and returns the error of the earliest
// job that failed. newWorker gets the numbers 0 to workers-1 in turn. After a
// failure Map does not wait for a Take that is blocked on its input.
func Map(workers int, newWorker func(id int) Worker) error {
	r := &run{finished: map[int]bool{}, failed: math.MaxInt}
	r.changed.L = &r.mu
	for id := range workers {
		go r.serve(newWorker(id))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.active > 0 || !r.drained {
		r.changed.Wait()
	}
	return r.err
}

func (r *run) serve(w Worker) {
	for {
		job, ok := r.take(w)
		if !ok {
			return
		}
		err := w.Work(Turn{r, job})
		r.finish(job, err)
	}
}

// take has w load the next job, and returns its number, unless the run is over.
func (r *run) take(w Worker) (job int, ok bool) {
	r.taking.Lock()
	defer r.taking.Unlock()

	r.mu.Lock()
	drained := r.drained
	r.mu.Unlock()
	if drained {
		return 0, false
	}
	err := w.Take()

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.drained { // a job failed meanwhile, and Map may have returned
		return 0, false
	}
	job = r.taken
	if err != nil {
		if err != io.EOF {
			r.fail(job, err)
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
		r.finished[job] = true
		for r.finished[r.done] {
			delete(r.finished, r.done)
			r.done++
		}
	case job < r.failed:
		r.fail(job, err)
	}
	r.changed.Broadcast()
}

// fail records the earliest failure so far. The caller holds r.mu.
func (r *run) fail(job int, err error) {
	r.failed = job
	r.err = err
	r.drained = true
}
