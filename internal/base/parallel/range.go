package parallel

import "io"

// Range calls work on consecutive spans [lo, hi) of at most step indexes that
// cover [0, n), in parallel.
func Range(n, step int, work func(lo, hi int)) {
	if n <= step {
		work(0, n)
		return
	}
	next := 0
	newWorker := func(int) Worker {
		var lo int
		return Worker{
			Take: func() error {
				if next >= n {
					return io.EOF
				}
				lo = next
				next += step
				return nil
			},
			Work: func(Turn) error {
				work(lo, min(lo+step, n))
				return nil
			},
		}
	}
	_ = Map(Workers(), newWorker) // neither Take nor Work can fail
}
