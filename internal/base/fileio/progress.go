package fileio

import "io"

// A Progress starts a task of some total size, which is 0 if that is unknown. It returns
// the function that records work done, from any goroutine. A nil Progress shows nothing.
type Progress func(name string, total int64) (advance func(done int64))

// Begin starts a task.
func (p Progress) Begin(name string, total int64) (advance func(done int64)) {
	if p == nil {
		return func(int64) {}
	}
	return p(name, total)
}

// Meter starts a task that advances as the returned reader reads from r.
func (p Progress) Meter(name string, size int64, r io.Reader) io.Reader {
	return &meteredReader{r: r, advance: p.Begin(name, size)}
}

type meteredReader struct {
	r       io.Reader
	advance func(int64)
}

func (m *meteredReader) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	m.advance(int64(n))
	return n, err
}
