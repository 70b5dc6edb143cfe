// Package foreign opens the count files of other programs. It classifies each [Input] once, by its
// content, and hands it to the reader of its family: package wide, container or mtxarray, or triplet
// for a list of entries. [Inputs] makes several of them one stream.
package foreign

import (
	"fmt"
	"io"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/container"
	"dmkit/internal/format/source"
)

// An Input is a file of counts, and all that is known of it.
type Input struct {
	*fileio.Source
	opts Options

	// These are set by classify.
	classified  bool
	names       *fileio.NamedMatrix // nil unless it is a matrix with lists of names beside it
	isContainer bool
	isEmpty     bool

	container *source.Matrix // once it is open
}

// NewInput returns the Input of a file. It opens nothing.
func NewInput(file *fileio.Source, opts Options) *Input { return &Input{Source: file, opts: opts} }

// IsContainer reports whether a file is of a kind that says itself where its samples and features are.
func IsContainer(file *fileio.Input) bool {
	return file.Kind == fileio.HDF5 || file.Kind == fileio.JSON || file.Kind == fileio.Zip && !workbook.Is(file)
}

// classify finds out what the input is, unless that is known. A file is left open.
func (in *Input) classify() error {
	if in.classified {
		return nil
	}
	var err error
	in.names, err = fileio.FindNamedMatrix(in.Path, in.opts.AnyLayout)
	if err != nil {
		return in.orZarr(err)
	}
	if in.names == nil {
		file, err := in.Peek()
		if err != nil {
			return err
		}
		_, atStart := file.Peek(1)
		in.isEmpty = atStart == io.EOF
		in.isContainer = IsContainer(file)
	}
	in.classified = true
	return nil
}

// orZarr returns the reason why the input could not be opened: that it is a Zarr store, or else err.
func (in *Input) orZarr(err error) error {
	if container.IsZarr(in.Path) {
		return fmt.Errorf("%s: %w", in.Name, container.ErrZarr)
	}
	return err
}

// isPlainHDF5 reports whether the input is an HDF5 file that can be read where it lies.
func (in *Input) isPlainHDF5() bool {
	return in.Kind == fileio.HDF5 && in.Rereadable && fileio.Compression(in.Path) == ""
}

// take returns the file from its start. The caller closes it.
func (in *Input) take() (*fileio.Input, error) {
	if in.names != nil {
		return in.names.Open(in.Watch)
	}
	return in.Take()
}

// Annotations returns those of the samples, or of the features that are read. It returns nil if the format has none.
func (in *Input) Annotations(axis sheet.Axis) (*sheet.Table, error) {
	err := in.classify()
	switch {
	case err == nil && in.names != nil && in.names.Annotated && axis == sheet.Features:
		return listedFeatures(in.names, in.opts.Container)
	case err != nil || !in.isContainer:
		return nil, err
	}
	m, err := in.openContainer()
	if err != nil || m.Annotations[axis] == nil {
		return nil, err
	}
	return m.Annotations[axis]()
}
