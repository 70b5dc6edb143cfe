package fileio

import (
	"fmt"
	"io/fs"
	"os"
)

// A Source is an input that a path names. All who ask what it holds share one opening of it.
// It is not safe for concurrent use.
type Source struct {
	Path string
	Name string // for messages
	// Info is its identity. It is nil if nothing is at the path, as for a prefix of 10x files.
	Info fs.FileInfo
	// Rereadable is false for a pipe and the like.
	Rereadable bool
	// Kind is known once it has been opened.
	Kind Kind
	// Refusal, if not nil, is why it must not be opened.
	Refusal error
	Watch   Watcher // may be nil

	held *Input
}

// NewSource returns the Source of path, or of standard input for "-". It opens nothing.
func NewSource(path string, watch Watcher) *Source {
	s := &Source{Path: path, Name: path, Rereadable: !IsStream(path), Watch: watch}
	s.Info, _ = os.Stat(path) // opening the path reports what is wrong with it
	if path == "-" {
		s.Name = "stdin"
		s.Info, _ = os.Stdin.Stat()
	}
	return s
}

// Peek returns the open file, which stays the Source's. It is for looking at the first
// bytes, and for [Input.Random].
func (s *Source) Peek() (*Input, error) {
	switch {
	case s.held != nil || s.Refusal != nil:
		return s.held, s.Refusal
	case s.Kind != "" && !s.Rereadable:
		return nil, fmt.Errorf("%s cannot be read twice; give it as a file", s.Name)
	}
	file, err := Open(s.Path, s.Watch)
	if err != nil {
		return nil, err
	}
	s.Kind = file.Kind
	s.held = file
	return file, nil
}

// Take is Peek for a caller that reads the file, and must close it.
func (s *Source) Take() (*Input, error) {
	file, err := s.Peek()
	s.held = nil
	return file, err
}

// Release closes the file that Peek opened, unless it could not be opened again.
func (s *Source) Release() {
	if s.held != nil && s.Rereadable {
		s.held.Close()
		s.held = nil
	}
}

// An Opener opens an input when its turn has come.
type Opener func() (*Input, error)
