package command

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/format/matrix"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// The formats of a stream.
const (
	textFormat   = "tsv"
	packedFormat = "dmb"
)

// unwritten are the suffixes that would promise a format which no tool writes.
var unwritten = []string{"bz2", "xz", "zip", "h5", "h5ad", "biom", "qza", "xlsx", "rds", "loom", "parquet"}

// formatOf reads the format off a file's name.
func formatOf(path string) (string, error) {
	suffix := fileio.Format(path)
	switch {
	case suffix == packedFormat || suffix == matrix.Market || suffix == matrix.NumPy:
		return suffix, nil
	case slices.Contains(unwritten, suffix):
		return "", cli.Usagef("%s: .%s files are not written; "+
			"use .tsv, .dmb, .mtx or .npz, and .zst or .gz to compress", path, suffix)
	}
	return textFormat, nil
}

// DeclareText declares -o for a table or another text.
func DeclareText(f *cli.Flags) *string {
	return f.String("output o FILE", "write to FILE instead of stdout; .zst or .gz compresses")
}

// CreateText starts a table or another text, compressed by its suffix. It is flushed
// when the tool succeeds, and a write error surfaces then.
func CreateText(env *cli.Env, path string) (*bufio.Writer, error) {
	format, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	if format != textFormat {
		return nil, cli.Usagef("%s: this output is text, not a matrix; give it another suffix", path)
	}
	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	compressed, err := compress.NewWriter(file, fileio.Compression(path))
	if err != nil {
		return nil, err
	}
	w := bufio.NewWriterSize(compressed, 256<<10)
	env.OnSuccess(compressed.Close)
	env.OnSuccess(w.Flush)
	return w, nil
}

// OutputFlags are the flags of writing rows.
type OutputFlags struct {
	Path *string // nil if the tool names its outputs otherwise
	// TempDir is for the entries of a matrix, "" for the default.
	TempDir string

	to, like    *string
	digits      *int64
	featureType *string         // of the input, which holds for --like too; may be nil
	likeShapes  []triplet.Shape // once they are read
}

// DeclareOutput declares -o and the flags of [DeclareFormat].
func DeclareOutput(f *cli.Flags, in *InputFlags, more ...string) *OutputFlags {
	path := f.String("output o FILE", "write to FILE instead of stdout, in the format of its suffix: "+
		".tsv, .dmb, .mtx or .npz; .zst or .gz compresses")
	out := DeclareFormat(f, in, more...)
	out.Path = path
	return out
}

// DeclareFormat declares --to and --like. in is nil for a tool that reads no rows.
// more are formats that only this tool offers.
func DeclareFormat(f *cli.Flags, in *InputFlags, more ...string) *OutputFlags {
	formats := []string{"", textFormat, "tsv.zst", "tsv.gz", packedFormat, matrix.Market, "mtx.gz", matrix.NumPy}
	out := &OutputFlags{
		to:     cli.Choice(f, "to FORMAT", "the output's format, whatever its name", append(formats, more...)...),
		like:   f.String("like FILE", "give a .mtx or .npz output the shape and order of the matrix in FILE"),
		digits: new(int64(textio.DefaultDigits)),
	}
	if in != nil {
		out.featureType = in.featureType
	}
	return out
}

// WithDigits declares --digits too.
func (out *OutputFlags) WithDigits(f *cli.Flags) *OutputFlags {
	out.digits = DeclareDigits(f, textio.DefaultDigits)
	return out
}

// Open starts the output that -o names.
func (out *OutputFlags) Open(env *cli.Env) (pipeline.Sink, error) { return out.OpenAt(env, *out.Path) }

// OpenAt starts an output at path. It is finished when the tool succeeds.
func (out *OutputFlags) OpenAt(env *cli.Env, path string) (pipeline.Sink, error) {
	format, compression, err := out.format(path)
	if err != nil {
		return nil, err
	}
	binary := format == packedFormat || format == matrix.NumPy || compression != ""
	switch {
	case binary && cli.IsTerminal(path):
		return nil, cli.Usagef("binary output would go to the terminal; pipe it, or use -o")
	case format != textFormat && format != packedFormat:
		return out.openMatrix(env, path, format, compression)
	case *out.like != "":
		return nil, cli.Usagef("--like shapes only .mtx and .npz outputs; drop it, or name one")
	}

	file, err := env.Create(path)
	if err != nil {
		return nil, err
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
	return w, nil
}

// format returns what --to asks for, and otherwise what the name of the file does.
func (out *OutputFlags) format(path string) (format, compression string, err error) {
	if *out.to == "" {
		format, err = formatOf(path)
		return format, fileio.Compression(path), err
	}
	format, compression, _ = strings.Cut(*out.to, ".")
	return format, cmp.Or(compression, fileio.Compression(path)), nil
}
