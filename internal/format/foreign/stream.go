package foreign

import (
	"errors"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/pkg/triplet"
)

// openStream reads in.File as a list of entries.
func openStream(in *source.Matrix) error {
	opts := streamOptions(in)
	opts.Transpose = opts.Transpose != in.SwapsKeys
	if in.File.Kind == fileio.Packed { // which cannot be transposed as it is read
		in.Flip = opts.Transpose
		opts.Transpose = false
	}
	stream, err := triplet.NewStream(in.Name, in.File, nil, opts)
	if err != nil {
		return err
	}
	setStream(in, stream)
	return nil
}

// streamOptions admit entries in any order, and residuals as well as counts.
func streamOptions(in *source.Matrix) triplet.Options {
	opts := in.Opts.Options
	opts.Loose = true
	opts.MayBeCounts = !opts.Reals
	opts.Reals = true
	return opts
}

func setStream(in *source.Matrix, stream *triplet.Stream) {
	in.Format = stream.Describe()
	if in.SwapsKeys {
		swap := strings.NewReplacer("samples first", "features first", "features first", "samples first")
		in.Format = swap.Replace(in.Format)
	}
	in.IsStream = true
	in.Pass = triplet.Pass(stream.Each).Then(func() triplet.Worker { return refuseSummaryRows })
}

var errHeadlessHTSeq = errors.New("this is a table from HTSeq-count; " +
	"add a header line that names its columns, as htseq-count --with-header does")

// refuseSummaryRows catches a table of two samples that passed for triplets, since it has no header.
func refuseSummaryRows(b *triplet.Batch) error {
	for i := range b.Rows {
		if b.Rows[i].Key == wide.NoFeatureLine {
			return b.Rows[i].Wrap(errHeadlessHTSeq)
		}
	}
	return nil
}
