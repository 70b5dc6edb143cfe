package foreign

import (
	"errors"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/container"
	"dmkit/internal/format/mtxarray"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// read calls use with the input's matrix. This is where a reader is chosen.
func (in *Input) read(use func(*source.Matrix) error) error {
	if err := in.classify(); err != nil {
		return err
	}
	if in.isContainer {
		m, err := in.openContainer()
		if err != nil {
			return err
		}
		return use(m)
	}
	m := &source.Matrix{Name: in.Name, Opts: in.opts.Options}
	if !in.opts.AnyLayout { // so it must be a stream that is grouped by row
		m.Pass = streamOf([]*Input{in})
		m.IsStream = true
		m.Grouped = true
		return use(m)
	}
	file, err := in.take()
	if err != nil {
		return err
	}
	defer file.Close()
	file.TempDir = in.opts.Sort.Dir
	if err := in.openAnyLayout(m, file); err != nil {
		return err
	}
	return use(m)
}

// openContainer returns the matrix of a container, whose names it reads only once.
func (in *Input) openContainer() (*source.Matrix, error) {
	if in.container != nil {
		return in.container, nil
	}
	file, err := in.Peek()
	if err != nil {
		return nil, err
	}
	file.TempDir = in.opts.Sort.Dir
	content, err := file.Artifact(fileio.BIOMMember)
	if err != nil {
		return nil, in.orZarr(err)
	}
	m := &source.Matrix{Name: in.Name, File: content, Opts: in.opts.Options}
	if err := container.Open(m, in.opts.Container); err != nil {
		return nil, err
	}
	if file.Kind == fileio.Zip {
		m.Format = "QIIME 2 artifact of " + m.Format
	}
	in.container = m
	return m, nil
}

// openAnyLayout makes m the matrix in a file that is no container.
func (in *Input) openAnyLayout(m *source.Matrix, file *fileio.Input) error {
	asText := table.AsText
	if in.opts.Table.Fields != [3]int{} {
		asText = table.AsNumberedText
	}
	var err error
	m.File, err = asText(file, in.opts.Workbook)
	if err != nil {
		return err
	}
	found := wide.Detection{Fields: in.opts.Table.Fields}
	switch {
	case file.Names != nil:
	case in.opts.Container.Layer != "" && file.Kind != fileio.Parquet:
		return m.Wrap(container.ErrNoLayers)
	case m.File.Kind == fileio.MatrixMarket && mtxarray.Detect(m.File):
		return mtxarray.Open(m)
	case m.File.Kind == fileio.Text && in.opts.Table.From == wide.Pairs:
		m.Opts.Use(advice.OptionFrom)
		found.Fields = [3]int{1, 2, 3}
		m.File, err = wide.PairsAsTriplets(m.File, m.Opts.Notes())
	case m.File.Kind == fileio.Text:
		m.Opts.Use(advice.OptionFrom)
		found, err = wide.Detect(m, in.opts.Table)
	}
	switch {
	case err != nil:
		return err
	case found.IsSparse:
		err = wide.OpenSparse(m)
	case found.IsWide && file.Kind == fileio.Parquet:
		return m.Wrap(errWideParquet)
	case found.IsWide:
		err = wide.Open(m, in.opts.Table)
	default:
		err = in.openEntries(m, found) // which also says what is wrong with any other kind
	}
	switch {
	case workbook.Is(file):
		m.Opts.Use(advice.OptionSheet)
		m.Format = "Excel worksheet, " + m.Format
	case file.Kind == fileio.Parquet:
		m.Format = "Parquet, " + m.Format
	}
	return err
}

var errWideParquet = errors.New("this seems a wide table, and only long ones are read from Parquet; " +
	"if it is long, name its columns with --fields R,C,V; if not, save it as CSV")

// openEntries reads m.File as a list of entries in any order, which may be residuals as well as counts.
func (in *Input) openEntries(m *source.Matrix, found wide.Detection) error {
	opts := in.opts.stream(in.Watch)
	opts.Loose = true
	opts.MayBeCounts = !opts.Reals
	opts.Reals = true
	opts.Fields = found.Fields
	opts.Transpose = opts.Transpose != found.SwapsKeys
	if m.File.Kind == fileio.Packed { // which cannot be transposed as it is read
		m.Flip = opts.Transpose
		opts.Transpose = false
	}
	opened := func() (*fileio.Input, error) { return m.File, nil }
	stream, err := triplet.OpenFiles([]fileio.Opener{opened}, opts)
	if err != nil {
		return err
	}
	m.Format = stream.Describe()
	if in.opts.Table.From == wide.Pairs && m.File.Kind == fileio.Text {
		m.Format = "pairs"
	}
	if found.SwapsKeys {
		swap := strings.NewReplacer("samples first", "features first", "features first", "samples first")
		m.Format = swap.Replace(m.Format)
	}
	m.IsStream = true
	m.Pass = steps.InParallel(stream.Each, refuseSummaryRows)
	return nil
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
