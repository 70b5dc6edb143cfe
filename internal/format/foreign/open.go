// Package foreign reads the count files of other programs.
package foreign

import (
	"errors"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/container"
	"dmkit/internal/format/mtxarray"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/pkg/triplet"
)

// Open recognizes the file or directory at path by its content.
func Open(path string, opts source.Options) (*source.Input, error) {
	in := &source.Input{Name: path, Opts: &opts}
	err := open(in, path)
	if err != nil {
		in.Close()
	}
	return in, err
}

func open(in *source.Input, path string) (err error) {
	if names, err := fileio.FindNamedMatrix(path, true); err != nil {
		return err
	} else if names != nil {
		return openStream(in, func(opts triplet.Options) (*triplet.Stream, error) { return triplet.Open([]string{path}, opts) })
	}
	if in.File, err = fileio.Open(path, in.Opts.Watch); err != nil {
		return err
	}
	in.Name = in.File.Name
	in.OnClose(in.File.Close)
	if in.File.Kind == fileio.Zip {
		defer func() { in.Format = "QIIME 2 artifact of " + in.Format }()
	}
	if in.File, err = in.File.Artifact("feature-table.biom", in.NewSpool); err != nil {
		return err
	}
	if in.Opts.Layer != "" && in.File.Kind != fileio.HDF5 {
		return in.Wrap(container.ErrNoLayers)
	}

	switch in.File.Kind {
	case fileio.HDF5:
		return in.Wrap(container.OpenHDF5(in))
	case fileio.JSON:
		return in.Wrap(container.OpenBIOM1(in))
	case fileio.MatrixMarket:
		if mtxarray.Detect(in.File) {
			return mtxarray.Open(in)
		}
	case fileio.Text:
		isWide, err := wide.Detect(in)
		if err != nil {
			return err
		}
		if isWide {
			return wide.Open(in)
		}
	default:
	}
	return openStream(in, func(opts triplet.Options) (*triplet.Stream, error) {
		return triplet.NewStream(in.Name, in.File, nil, opts)
	})
}

func openStream(in *source.Input, open func(triplet.Options) (*triplet.Stream, error)) error {
	opts := in.Opts.Options
	opts.Loose, opts.Reals = true, true
	if in.File != nil && in.File.Kind == fileio.Packed { // which cannot be turned as it is read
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
		if key := b.Rows[i].Key; key == wide.NoFeatureLine {
			return b.Rows[i].Wrap(errors.New("this is a table from HTSeq-count; add a header line that names its columns, as htseq-count --with-header does"))
		}
	}
	return nil
}
