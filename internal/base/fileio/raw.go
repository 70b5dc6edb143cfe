package fileio

import (
	"io"
	"io/fs"
	"os"
	"sync"
)

// errClosed is what reading gives after Close. It is a PathError, so that no decoder's
// wording takes it for damage.
var errClosed = &fs.PathError{Op: "read", Err: fs.ErrClosed}

// A rawReader is the lowest layer of an Input. Cutting it off starves the layers above,
// which is the only way to stop a decoder that reads ahead on a goroutine of its own.
type rawReader struct {
	r       io.Reader
	regular bool // r reads a regular file, and so cannot stall

	mu      sync.Mutex
	reading bool // a call of r.Read has not returned yet
	cut     bool
}

func (s *rawReader) Read(p []byte) (int, error) {
	if !s.beginRead() {
		return 0, errClosed
	}
	defer s.endRead()
	return s.r.Read(p)
}

func (s *rawReader) beginRead() (allowed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reading = !s.cut
	return s.reading
}

func (s *rawReader) endRead() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reading = false
}

// cutOff makes every later Read fail. It reports whether one is under way that might
// never return.
func (s *rawReader) cutOff() (mayStall bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cut = true
	return s.reading && !s.regular
}

// isRegularFile reports whether r is an open regular file.
func isRegularFile(r io.Reader) bool {
	file, ok := r.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}
