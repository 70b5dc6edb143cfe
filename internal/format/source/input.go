// Package source holds what the readers of other programs' files share.
package source

import (
	"fmt"
	"io"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/pkg/triplet"
)

// Options say how to read. Of the embedded ones, Reals concerns whole matrices only,
// since a stream may always hold residuals.
type Options struct {
	triplet.Options
	From        string // Long, Wide, or "" to decide by content
	Layer       string
	Genome      string
	Duplicates  string
	DropColumns []string
	MissingZero bool
	TempDir     string
	// Progress, if not nil, starts a task and returns the function that advances it.
	Progress func(name string, total int64) func(int64)
}

// The layouts of a text.
const (
	Long = "long"
	Wide = "wide"
)

// An Input is an open file.
type Input struct {
	Name, Format string
	// Pass reads the entries as they are stored, once.
	Pass triplet.Pass
	// Flip says that the rows of Pass are the result's columns.
	Flip bool
	// Grouped says that Pass gives each row once, and without repeats.
	Grouped bool
	// IsStream is true for a list of entries, and false for a whole matrix.
	IsStream bool
	// Shape is the result's, if it is known before the entries are read.
	Shape triplet.Shape
	// Annotations reads those of the samples. It is nil if the format has none.
	Annotations func() (*Annotations, error)

	Opts    *Options
	File    *fileio.Input
	closers []func()
}

// Annotations are columns of text, each with a value for every key.
type Annotations struct {
	Keys     []string
	Headings []string
	Columns  [][]string
}

// Close releases the file and any temporary copy.
func (in *Input) Close() {
	for _, release := range in.closers {
		release()
	}
}

func (in *Input) NewSpool() (fileio.Spool, error) {
	spool, err := fileio.Scratch(in.Opts.TempDir)
	if err == nil {
		in.closers = append(in.closers, spool.Discard)
	}
	return spool, err
}

func (in *Input) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

func (in *Input) Notef(format string, args ...any) {
	advice.Notes(in.Opts.Remark).Add(in.Wrap(fmt.Errorf(format, args...)))
}

// SetMatrix describes a whole matrix, whose stored rows are features or samples.
func (in *Input) SetMatrix(format string, featuresFirst bool) {
	in.Format, in.Flip = format+", stored with samples as rows", featuresFirst != in.Opts.Transpose
	if featuresFirst {
		in.Format = format + ", stored with features as rows"
	}
}

// Serial returns a Pass whose batches fill builds, one at a time, until it reports
// that there is no more. It sets all but the batch's Rows.
func Serial(fill func(*triplet.Batch, *triplet.Builder) (more bool, err error)) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		more := true
		return triplet.Generate(func() (take, work triplet.Worker) {
			var built triplet.Builder
			return func(b *triplet.Batch) (err error) {
				if !more {
					return io.EOF
				}
				built.Reset()
				more, err = fill(b, &built)
				b.Rows = built.Rows()
				return err
			}, newWorker()
		})
	}
}

// OnClose adds a step to Close.
func (in *Input) OnClose(release func()) { in.closers = append(in.closers, release) }

// SamplesFirstCorner is the first heading of a table that has samples as rows.
const SamplesFirstCorner = `sample\feature`
