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

// RangeInOrder is Range with state for each goroutine. After the work on a span, that goroutine's flush
// is called, in the order of the spans. The error is that of the earliest span that failed.
func RangeInOrder(n, step int, newWorker func() (work func(lo, hi int) error, flush func())) error {
	var gate Gate
	next := 0
	return Map(Workers(), func(int) Worker {
		work, flush := newWorker()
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
			Work: func(turn Turn) error {
				if err := work(lo, min(lo+step, n)); err != nil {
					return err
				}
				return turn.Do(&gate, func() error {
					flush()
					return nil
				})
			},
		}
	})
}
