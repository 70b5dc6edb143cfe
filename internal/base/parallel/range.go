package parallel

import (
	"io"
)

// Range calls work on consecutive spans [lo, hi) of at most step indexes that
// cover [0, n), in parallel.
func Range(n, step int, work func(lo, hi int)) {
	if n <= step {
		work(0, n)
		return
	}
	next := 0
	_ = Map(func(int) Worker { // neither function below can fail
		var lo int
		return Worker{
			Take: func() error {
				if lo = next; lo >= n {
					return io.EOF
				}
				next += step
				return nil
			},
			Work: func(Turn) error { work(lo, min(lo+step, n)); return nil },
		}
	})
}
