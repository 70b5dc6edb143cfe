// Package source holds what the readers of other programs' files share: the [Options],
// the [Matrix] that a reader is given and fills in, and the naming of an [Axis].
//
// Package foreign recognizes a file and calls its reader.
package source

import (
	"fmt"
	"math"
	"strconv"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// A Matrix is an open file and the matrix in it.
//
// The matrix may be stored either way round. "The result" is the matrix as the caller
// wants it: with samples as rows, or as columns if Opts.Transpose is set.
type Matrix struct {
	// A reader is given these.

	Name string // for messages
	File *fileio.Input
	Opts Options

	// A reader sets these.

	// Format names the format and its orientation, for the user.
	Format string
	// Pass reads the entries as they are stored. Only a container's can be run again.
	Pass triplet.Pass
	// Flip says that the rows of Pass are the result's columns.
	Flip bool
	// Grouped says that Pass gives each row once, and without repeats.
	Grouped bool
	// IsStream is true for a list of entries, and false for a whole matrix.
	IsStream bool
	// Shape is the result's, if it is known before the entries are read.
	Shape triplet.Shape
	// Annotations reads those of each [sheet.Axis], or is nil where the format has none.
	Annotations [2]func() (*sheet.Table, error)
}

// Wrap puts the name of the input before err, unless that is nil.
func (in *Matrix) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

// Note passes on a remark about the input.
func (in *Matrix) Note(remark error) { in.Opts.Notes().Add(in.Wrap(remark)) }

// Notef is Note of a formatted remark.
func (in *Matrix) Notef(format string, args ...any) { in.Note(fmt.Errorf(format, args...)) }

// SetMatrix sets Format and Flip for a whole matrix, whose stored rows are features or samples.
func (in *Matrix) SetMatrix(format string, featuresFirst bool) {
	storedRows := "samples"
	if featuresFirst {
		storedRows = "features"
	}
	in.Format = format + ", stored with " + storedRows + " as rows"
	in.Flip = featuresFirst != in.Opts.Transpose
}

// CheckValue refuses a value that is not finite, and unless reals are wanted, one that is no count.
func (in *Matrix) CheckValue(v float64) error {
	finite := math.Abs(v) <= math.MaxFloat64 // false for NaN too
	if textio.IsCount(v) || in.Opts.Reals && finite {
		return nil
	}
	return textio.NotCount(strconv.FormatFloat(v, 'g', textio.DefaultDigits, 64), v)
}
