// Package foreign reads the count files of other programs.
package foreign

import (
	"errors"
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

	opts    *Options
	file    *fileio.Input
	closers []func()
}

// Annotations are columns of text, each with a value for every key.
type Annotations struct {
	Keys     []string
	Headings []string
	Columns  [][]string
}

// Open recognizes the file or directory at path by its content.
func Open(path string, opts Options) (*Input, error) {
	in := &Input{Name: path, opts: &opts}
	err := in.open(path)
	if err != nil {
		in.Close()
	}
	return in, err
}

// Close releases the file and any temporary copy.
func (in *Input) Close() {
	for _, release := range in.closers {
		release()
	}
}

func (in *Input) newSpool() (fileio.Spool, error) {
	spool, err := fileio.Scratch(in.opts.TempDir)
	if err == nil {
		in.closers = append(in.closers, spool.Discard)
	}
	return spool, err
}

func (in *Input) open(path string) (err error) {
	if names, err := fileio.FindNamedMatrix(path, true); err != nil {
		return err
	} else if names != nil {
		return in.openStream(func(opts triplet.Options) (*triplet.Stream, error) { return triplet.Open([]string{path}, opts) })
	}
	if in.file, err = fileio.Open(path, in.opts.Watch); err != nil {
		return err
	}
	in.Name, in.closers = in.file.Name, append(in.closers, in.file.Close)
	if in.file.Kind == fileio.Zip {
		defer func() { in.Format = "QIIME 2 artifact of " + in.Format }()
	}
	if in.file, err = in.file.Artifact("feature-table.biom", in.newSpool); err != nil {
		return err
	}
	if in.opts.Layer != "" && in.file.Kind != fileio.HDF5 {
		return in.wrap(errNoLayers)
	}

	switch in.file.Kind {
	case fileio.HDF5:
		return in.wrap(in.openHDF5())
	case fileio.JSON:
		return in.wrap(in.openBIOM1())
	case fileio.MatrixMarket:
		if isArray(in.file) {
			return in.openArray()
		}
	case fileio.Text:
		wide, err := in.isWide()
		if err != nil {
			return err
		}
		if wide {
			return in.openWide()
		}
	default:
	}
	return in.openStream(func(opts triplet.Options) (*triplet.Stream, error) {
		return triplet.NewStream(in.Name, in.file, nil, opts)
	})
}

var errNoLayers = errors.New("only an .h5ad file has layers; drop --layer")

func (in *Input) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.Name, err)
}

func (in *Input) notef(format string, args ...any) {
	advice.Notes(in.opts.Remark).Add(in.wrap(fmt.Errorf(format, args...)))
}

func (in *Input) openStream(open func(triplet.Options) (*triplet.Stream, error)) error {
	opts := in.opts.Options
	opts.Loose, opts.Reals = true, true
	if in.file != nil && in.file.Kind == fileio.Packed { // which cannot be turned as it is read
		in.Flip, opts.Transpose = opts.Transpose, false
	}
	stream, err := open(opts)
	if err != nil {
		return err
	}
	in.Format, in.IsStream = stream.Describe(), true
	in.Pass = triplet.Pass(stream.Each).Then(func() triplet.Worker { return refuseSummaryRows })
	return nil
}

// refuseSummaryRows catches a table of two samples that passed for triplets, since it has no header.
func refuseSummaryRows(b *triplet.Batch) error {
	for i := range b.Rows {
		if key := b.Rows[i].Key; key == summaryLines[0] {
			return b.Rows[i].Wrap(errors.New("this is a table from HTSeq-count; add a header line that names its columns, as htseq-count --with-header does"))
		}
	}
	return nil
}

// setMatrix describes a whole matrix, whose stored rows are features or samples.
func (in *Input) setMatrix(format string, featuresFirst bool) {
	in.Format, in.Flip = format+", stored with samples as rows", featuresFirst != in.opts.Transpose
	if featuresFirst {
		in.Format = format + ", stored with features as rows"
	}
}

// serial returns a Pass whose batches fill builds, one at a time, until it reports
// that there is no more. It sets all but the batch's Rows.
func serial(fill func(*triplet.Batch, *triplet.Builder) (more bool, err error)) triplet.Pass {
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
