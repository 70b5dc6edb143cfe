package foreign

import (
	"cmp"
	"io"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Inputs are files that are read one after another, as one stream with samples as rows.
type Inputs struct {
	List    []*Input
	Options Options
	// Prefixes go before the row keys: none, one for each input, or one for all. They need AnyLayout.
	Prefixes []string
	// Formats has the name and format of each input that was read, if they have AnyLayout.
	Formats []string

	// KeepsSources holds each row's key, so that the annotations can say which of several inputs it came from.
	KeepsSources bool
	// Added, if not nil, has more annotations of the rows.
	Added *sheet.Table

	// KeepsEmptyRows says that the output has a place for a row without counts, which then needs no warning.
	KeepsEmptyRows bool

	checkedRows     bool        // for empty ones
	merging, merged *merge      // during the first pass over several inputs, and after it
	shared          *label.List // the features that all have, with Options.Shared
}

// NewInputs returns the Inputs of one file or more. It opens nothing.
func NewInputs(files []*fileio.Source, opts Options) *Inputs {
	opts.Sort.Memory = cmp.Or(opts.Sort.Memory, SortMemory)
	s := &Inputs{Options: opts}
	for _, file := range files {
		s.List = append(s.List, NewInput(file, opts))
	}
	return s
}

func (s *Inputs) hasSeveral() bool { return len(s.List) > 1 }

// Prefix returns that of the input at a place in the List.
func (s *Inputs) Prefix(input int) string {
	if len(s.Prefixes) == 0 {
		return ""
	}
	return s.Prefixes[min(input, len(s.Prefixes)-1)]
}

// classify finds out what the inputs are, as far as it can without a wait that might never end. One
// program may fill several pipes in turn, so those after the first are left for when they are read.
func (s *Inputs) classify() error {
	for _, in := range s.List {
		if in.Refusal != nil {
			return in.Refusal
		}
	}
	mayWait := true
	for _, in := range s.List {
		if in.Rereadable || mayWait {
			if err := in.classify(); err != nil {
				return err
			}
			s.Release(in)
		}
		mayWait = mayWait && in.Rereadable && !s.Options.Live
	}
	return nil
}

// Release frees what one of several inputs holds, until it is needed again.
func (s *Inputs) Release(in *Input) {
	const mostKeptOpen = 16 // far below any limit on open files
	if !s.hasSeveral() {
		return
	}
	in.container = nil
	if !in.isPlainHDF5() || len(s.List) > mostKeptOpen {
		in.Release()
	}
}

func (s *Inputs) hasContainer() bool {
	return slices.ContainsFunc(s.List, func(in *Input) bool { return in.isContainer })
}

// Each is the [triplet.Pass] over the rows, each of them whole. It can be run again if no input is a pipe.
func (s *Inputs) Each(newWorker func() triplet.Worker) error {
	if err := s.classify(); err != nil {
		return err
	}
	if s.hasSeveral() {
		return s.warnOfEmptyRows(s.eachOfSeveral)(newWorker)
	}
	return s.warnOfEmptyRows(s.each)(newWorker)
}

func (s *Inputs) each(newWorker func() triplet.Worker) error {
	if s.Options.AnyLayout || s.hasContainer() {
		return s.joined()(newWorker)
	}
	return s.watched(streamOf(s.List), anyInput)(newWorker)
}

// streamOf returns the rows of inputs that are grouped by row. A row may go on from one to the next.
func streamOf(inputs []*Input) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		var files []fileio.Opener
		for _, in := range inputs {
			files = append(files, in.asStream)
		}
		stream, err := triplet.OpenFiles(files, inputs[0].opts.stream(inputs[0].Watch))
		if err != nil {
			return err
		}
		return stream.Each(newWorker)
	}
}

// asStream is a [fileio.Opener]. A pipe that only now turns out to hold a container becomes a packed stream.
func (in *Input) asStream() (*fileio.Input, error) {
	if err := in.classify(); err != nil {
		return nil, err
	}
	if !in.isContainer {
		return in.take()
	}
	file, err := in.Peek()
	if err != nil {
		return nil, err
	}
	alone := &Inputs{List: []*Input{in}, Options: in.opts}
	return file.Converted(func(w io.Writer, _ *io.SectionReader) error {
		return steps.Packing(alone.Each, w)(steps.Discard)
	})
}

// Files returns the inputs, classified, and whether their rows must be sorted or unpacked before they can be read.
func (s *Inputs) Files() (files []*fileio.Source, needWork bool, err error) {
	if err := s.classify(); err != nil {
		return nil, false, err
	}
	for _, in := range s.List {
		files = append(files, in.Source)
	}
	if s.hasSeveral() || !s.List[0].isPlainHDF5() {
		return files, s.hasContainer(), nil
	}
	m, err := s.List[0].openContainer()
	if err != nil {
		return nil, false, err
	}
	return files, m.Flip || !m.Grouped, nil
}

// FirstKind returns the kind of the first input that is not empty, or "" if all are.
func (s *Inputs) FirstKind() (fileio.Kind, error) {
	if err := s.classify(); err != nil {
		return "", err
	}
	for _, in := range s.List {
		if !in.isEmpty {
			return cmp.Or(in.Kind, fileio.Text), nil
		}
	}
	return "", nil
}

// Annotations returns those of the rows, or of the columns, of all inputs together, or nil if there are none.
// axis is as the stream has it, and so is the other one if that is transposed.
func (s *Inputs) Annotations(axis sheet.Axis) (*sheet.Table, error) {
	stored := axis
	if s.Options.Transpose {
		stored = sheet.Features - axis
	}
	var parts []*sheet.Table
	for i, in := range s.List {
		if !in.classified && !in.Rereadable && i > 0 { // see classify
			continue
		}
		part, err := in.Annotations(stored)
		if err != nil {
			return nil, err
		}
		s.Release(in)
		if part != nil && axis == sheet.Samples {
			part = part.Prefixed(s.Prefix(i))
		}
		if part != nil {
			parts = append(parts, part)
		}
	}
	if axis == sheet.Samples {
		return s.Annotated(sheet.Join(parts)), nil
	}
	return sheet.Join(parts), nil
}
