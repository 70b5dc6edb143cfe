package parallel

import "io"

// Range calls work on consecutive spans [lo, hi) of at most step indexes that
// cover [0, n), in parallel.
func Range(n, step int, work func(lo, hi int)) {
	if n <= step {
		work(0, n)
		return
	}
	jobs := &spans{n: n, step: step}
	newWorker := func(int) Worker {
		var lo int
		return Worker{
			Take: func() error { return jobs.take(&lo) },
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
	jobs := &spans{n: n, step: step}
	return Map(Workers(), func(int) Worker {
		work, flush := newWorker()
		var lo int
		return Worker{
			Take: func() error { return jobs.take(&lo) },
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

// spans hands out the starts of consecutive spans.
type spans struct{ n, step, next int }

// take sets lo to the next one, or returns io.EOF.
func (s *spans) take(lo *int) error {
	if s.next >= s.n {
		return io.EOF
	}
	*lo = s.next
	s.next += s.step
	return nil
}
