package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// lineBufferSize is the longest line that is returned without a copy.
const lineBufferSize = 64 << 10

// A Lines reads line by line, in the manner of bufio.Scanner, with no
// limit on a line's length.
type Lines struct {
	Name   string
	Number int64 // of the current line, from 1

	r    *bufio.Reader
	line []byte // in the buffer of r, or in long
	long []byte // gathers a line that does not fit the buffer of r
	err  error  // what ended the input, io.EOF included
}

// NewLines reads r, which messages call name.
func NewLines(name string, r io.Reader) *Lines {
	return &Lines{Name: name, r: bufio.NewReaderSize(r, lineBufferSize)}
}

// Scan advances to the next line. It returns false at the end or on an error. The last
// line needs no line break, but one that an error cut short is not returned.
func (l *Lines) Scan() bool {
	if l.err != nil {
		return false
	}
	line, err := l.r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		line, err = l.readLong(line)
	}
	l.err = err
	isLast := err == io.EOF && len(line) > 0
	if err != nil && !isLast {
		return false
	}
	l.Number++
	l.line = bytes.TrimRight(line, "\r\n")
	return true
}

// ScanFilled is Scan to the next line that has more than white space.
func (l *Lines) ScanFilled() bool {
	for l.Scan() {
		if len(bytes.TrimSpace(l.line)) > 0 {
			return true
		}
	}
	return false
}

// readLong reads the rest of a line whose start filled the buffer, and returns all of it.
func (l *Lines) readLong(start []byte) ([]byte, error) {
	l.long = append(l.long[:0], start...)
	for {
		part, err := l.r.ReadSlice('\n')
		l.long = append(l.long, part...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return l.long, err
		}
	}
}

// Bytes returns the current line without its line break. Scan overwrites it.
func (l *Lines) Bytes() []byte { return l.line }

// Err returns the read error that stopped Scan, if any, with the place of the line that
// could not be read.
func (l *Lines) Err() error {
	if l.err == nil || l.err == io.EOF {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", l.Name, l.Number+1, l.err)
}

// Wrap puts the current place before err.
func (l *Lines) Wrap(err error) error { return fmt.Errorf("%s:%d: %w", l.Name, l.Number, err) }
