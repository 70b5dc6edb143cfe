package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// A Lines reads line by line, in the manner of bufio.Scanner, with no
// limit on a line's length.
type Lines struct {
	Name   string
	Number int64 // of the current line, from 1

	r    *bufio.Reader
	line []byte
	long []byte
	err  error
}

// NewLines reads r, which messages call name.
func NewLines(name string, r io.Reader) *Lines {
	return &Lines{Name: name, r: bufio.NewReaderSize(r, 64<<10)}
}

// Scan advances to the next line. It returns false at the end or on an error.
func (l *Lines) Scan() bool {
	if l.err != nil {
		return false
	}
	line, err := l.r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		for l.long = l.long[:0]; errors.Is(err, bufio.ErrBufferFull); line, err = l.r.ReadSlice('\n') {
			l.long = append(l.long, line...)
		}
		l.long = append(l.long, line...)
		line = l.long
	}
	if l.err = err; err != nil && (err != io.EOF || len(line) == 0) {
		return false
	}
	l.Number++
	l.line = bytes.TrimRight(line, "\r\n")
	return true
}

// Bytes returns the current line without its line break. Scan overwrites it.
func (l *Lines) Bytes() []byte { return l.line }

// Err returns the read error that stopped Scan, if any.
func (l *Lines) Err() error {
	if l.err == nil || l.err == io.EOF {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", l.Name, l.Number+1, l.err)
}

// Wrap puts the current place before err.
func (l *Lines) Wrap(err error) error { return fmt.Errorf("%s:%d: %w", l.Name, l.Number, err) }
