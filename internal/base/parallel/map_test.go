package parallel

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"testing"
)

func count(jobs int, work func(job int, turn Turn) error) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	next := 0
	return Map(Workers(), func(int) Worker {
		var job int
		return Worker{
			Take: func() error {
				if job, next = next, next+1; job >= jobs {
					return io.EOF
				}
				return nil
			},
			Work: func(turn Turn) error { runtime.Gosched(); return work(job, turn) },
		}
	})
}

func TestGatesKeepOrderWhenJobsSkipThem(t *testing.T) {
	var gate Gate
	for range 2 { // a gate serves one Map after another
		var passed []int
		err := count(3000, func(job int, turn Turn) error {
			if job%3 == 1 {
				return nil
			}
			return turn.Do(&gate, func() error { passed = append(passed, job); return nil })
		})
		if err != nil || len(passed) != 2000 || !slices.IsSorted(passed) {
			t.Fatalf("%d jobs passed, sorted %v, error %v", len(passed), slices.IsSorted(passed), err)
		}
	}
}

func TestTheEarliestErrorWins(t *testing.T) {
	for range 100 {
		var gate Gate
		passed := 0
		err := count(100, func(job int, turn Turn) error {
			if job >= 40 && job%2 == 0 {
				return fmt.Errorf("job %d", job)
			}
			return turn.Do(&gate, func() error { passed++; return nil })
		})
		if fmt.Sprint(err) != "job 40" || passed != 40 {
			t.Fatalf("error %v after %d jobs", err, passed)
		}
	}
}

func TestFailureDoesNotWaitForAStalledInput(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	stalled, release, failure := make(chan struct{}), make(chan struct{}), errors.New("bad")
	defer close(release)
	first := true
	err := Map(Workers(), func(int) Worker {
		return Worker{
			Take: func() error {
				if !first {
					close(stalled)
					<-release
				}
				first = false
				return nil
			},
			Work: func(Turn) error { <-stalled; return failure },
		}
	})
	if !errors.Is(err, failure) {
		t.Fatal(err)
	}
}
