package command

import (
	"io"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/matrix"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// The formats of a stream.
const (
	textFormat   = "tsv"
	csvFormat    = "csv"
	packedFormat = "dmb"
)

var errBinaryOnTerminal = cli.Usagef("binary output would go to the terminal; pipe it, or use -o")

// unwritten are the suffixes that would promise a format which no tool writes.
var unwritten = []string{"bz2", "xz", "zip", "h5", "biom", "qza", "xlsx", "rds", "loom"}

// formatOf reads the format off a file's name.
func formatOf(path string) (string, error) {
	suffix := fileio.Format(path)
	switch {
	case slices.Contains([]string{packedFormat, matrix.Market, matrix.NumPy, matrix.AnnData}, suffix):
		return suffix, nil
	case slices.Contains(unwritten, suffix):
		return "", cli.Usagef("%s: .%s files are not written; "+
			"use .tsv, .dmb, .mtx, .npz or .h5ad, and .zst or .gz to compress", path, suffix)
	}
	return textFormat, nil
}

// OutputFlags are the flags of writing rows.
type OutputFlags struct {
	IntoFlag
	formatFlag
	Path *string // nil if the tool names its outputs otherwise
	// Parquet starts a table in that format. It is nil in the tools that do not link its library.
	Parquet func(out io.Writer, tempDir string) (ParquetWriter, error)

	flags  *cli.Flags
	like   *string
	digits *int64
}

// DeclareOutput declares -o and the flags of [DeclareFormat].
func DeclareOutput(f *cli.Flags, ownFormats ...string) *OutputFlags {
	path := f.String("output o FILE", "write to FILE instead of stdout, in the format of its suffix: "+
		".tsv, .dmb, .mtx, .npz or .h5ad; .zst or .gz compresses")
	out := DeclareFormat(f, ownFormats...)
	out.Path = path
	return out
}

// DeclareFormat declares --to and --like. ownFormats are those that only this tool writes.
func DeclareFormat(f *cli.Flags, ownFormats ...string) *OutputFlags {
	formats := slices.Concat(textFormats,
		[]string{packedFormat, matrix.Market, "mtx.gz", matrix.NumPy, matrix.AnnData, matrix.Wide}, ownFormats)
	return &OutputFlags{
		formatFlag: formatFlag{cli.Choice(f, "to FORMAT", "the output's format, whatever its name", formats...)},
		flags:      f,
		like:       f.Input("like FILE", "give a matrix output the shape and order of the matrix in FILE"),
		digits:     new(int64(textio.DefaultDigits)),
	}
}

// WithDigits declares --digits too.
func (out *OutputFlags) WithDigits(f *cli.Flags) *OutputFlags {
	out.digits = DeclareDigits(f, textio.DefaultDigits)
	return out
}

// WithInto declares --into too.
func (out *OutputFlags) WithInto(f *cli.Flags) *OutputFlags {
	out.IntoFlag = declareInto(f)
	return out
}

// IsAnnData reports whether the flags ask for an .h5ad file.
func (out *OutputFlags) IsAnnData() bool { return out.asksForAnnData(*out.Path) }

// Outputs are the streams and matrices that one run writes.
type Outputs struct {
	*OutputFlags
	// Model is the one that made the values, if any did. It may be set until the run ends.
	Model *dmcore.Model

	env        *cli.Env
	inputs     *foreign.Inputs // may be nil
	read       foreign.Options // of the inputs, whose choices hold for --like too
	likeShapes []triplet.Shape // once they are read
}

// For returns the outputs of a run. inputs is nil for a tool that reads no rows.
func (out *OutputFlags) For(env *cli.Env, inputs *foreign.Inputs) *Outputs {
	outputs := &Outputs{OutputFlags: out, env: env, inputs: inputs}
	if inputs != nil {
		outputs.read = inputs.Options
	}
	return outputs
}

// Open starts the output that -o names.
func (out *Outputs) Open() (pipeline.Sink, error) { return out.OpenAt(*out.Path) }

// OpenAt starts an output at path. It is finished when the tool succeeds.
func (out *Outputs) OpenAt(path string) (pipeline.Sink, error) {
	env := out.env
	if err := out.refuseInto(); err != nil && !out.asksForAnnData(path) {
		return nil, err
	}
	if out.wantsParquet(path) {
		return out.openParquet(path)
	}
	format, compression, err := out.format(path)
	if err != nil {
		return nil, err
	}
	if out.inputs != nil && format != textFormat && format != csvFormat {
		out.inputs.KeepsEmptyRows = true
	}
	binary := format == packedFormat || format == matrix.NumPy || format == matrix.AnnData || compression != ""
	switch {
	case binary && cli.IsTerminal(path):
		return nil, errBinaryOnTerminal
	case format != textFormat && format != csvFormat && format != packedFormat:
		return out.openMatrix(path, format, compression)
	case *out.like != "":
		return nil, cli.Usagef("--like shapes only .mtx, .npz and .h5ad outputs; drop it, or name one")
	}

	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	if *out.to == "" {
		warnOfTabs(env, path)
	}
	if format == csvFormat { // which is made of the plain text, and so is compressed after that
		compressed, err := compressing(env, file, compression)
		if err != nil {
			return nil, err
		}
		file = withCommas(env, compressed, streamKeys)
		compression = ""
	}
	w, err := triplet.NewWriter(file, triplet.WriteOptions{
		Packed:      format == packedFormat,
		Compression: compression,
		Digits:      int(*out.digits),
	})
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	if format == packedFormat && (cli.IsStdout(path) || fileio.IsStream(path)) {
		// An empty batch starts the stream, so that its reader sees it cut if this tool fails before its first row.
		return w, w.Write(&triplet.Batch{Cols: triplet.NewLabels()})
	}
	return w, nil
}

// format returns what --to asks for, and otherwise what the name of the file does.
func (out *OutputFlags) format(path string) (format, compression string, err error) {
	if *out.to == "" {
		format, err = formatOf(path)
		return format, fileio.Compression(path), err
	}
	return out.asked(), out.compression(path), nil
}
