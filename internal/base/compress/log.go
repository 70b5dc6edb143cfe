package compress

import (
	"bytes"
	"io/fs"
	"sync"
)

// logFrame is the number of plain bytes in each frame of a Log but the last.
const logFrame = 256 << 10

// A Log is a text that another goroutine can end at any time, in whole lines and whole frames.
// Plain lines are passed on at once. Compressed ones wait for a full frame, so that the bytes
// do not depend on how they were written.
type Log struct {
	mu      sync.Mutex
	w       *Writer
	pending []byte
	begun   bool  // a whole line has come
	err     error // of the first write that failed
	closed  bool
}

// NewLog returns a Log that writes to w.
func NewLog(w *Writer) *Log { return &Log{w: w} }

func (l *Log) Write(text []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return 0, fs.ErrClosed
	}
	l.pending = append(l.pending, text...)
	whole := l.wholeLines()
	l.begun = l.begun || whole > 0
	if l.w.compress == nil {
		l.emit(whole)
	} else {
		for ; whole > logFrame; whole -= logFrame { // a line's end stays, so that Close can finish the line
			l.emit(logFrame)
		}
	}
	return len(text), l.err
}

// wholeLines returns the number of pending bytes up to the last end of a line.
func (l *Log) wholeLines() int { return bytes.LastIndexByte(l.pending, '\n') + 1 }

// emit writes the first n pending bytes as a frame.
func (l *Log) emit(n int) {
	if l.err == nil {
		_, l.err = l.w.Write(l.pending[:n])
	}
	l.pending = append(l.pending[:0], l.pending[n:]...)
}

// Close writes the whole lines that are left, and drops an unfinished one. It may be called again.
func (l *Log) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	l.emit(l.wholeLines())
	if l.err == nil {
		l.err = l.w.Close()
	}
	return l.err
}

// Salvage closes the log, and reports whether it has lines, and all of them were written.
func (l *Log) Salvage() bool {
	err := l.Close()
	return err == nil && l.begun // which no longer changes
}
