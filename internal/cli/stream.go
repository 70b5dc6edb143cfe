package cli

import (
	"cmp"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/matrix"
	"dmkit/pkg/triplet"
)

// A StreamInput holds the flags of reading rows.
type StreamInput struct {
	transpose   *bool
	featureType *string
}

// StreamInput declares --transpose and --feature-type.
func (f *Flags) StreamInput() *StreamInput {
	return &StreamInput{
		f.Bool("transpose", "swap the rows and columns of the input"),
		f.String("feature-type TYPE", "the features to take from 10x data, or all (default Gene Expression)"),
	}
}

// Options returns the options that the flags ask for.
func (in *StreamInput) Options(env *Env) triplet.Options {
	return triplet.Options{Transpose: *in.transpose, FeatureType: *in.featureType, Remark: env.Remark, Watch: env.Watch}
}

// Read returns a Pass over the files at paths.
func Read(paths []string, opts triplet.Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		stream, err := triplet.Open(paths, opts)
		if err != nil {
			return err
		}
		return stream.Each(newWorker)
	}
}

// Once returns a Pass over the operands, to be run once.
func (in *StreamInput) Once(env *Env) triplet.Pass { return Read(env.Args, in.Options(env)) }

// Replayable returns a Pass over the operands that can be run many times. A pipe is
// spooled. Files are read again, unless a spool of modest size would be quicker.
func (in *StreamInput) Replayable(env *Env) triplet.Pass {
	if CanReread(env.Args) && !worthSpooling(env.Args) {
		return in.Once(env)
	}
	return Spooled(env, in.Once(env), "", triplet.Options{})
}

// worthSpooling reports whether the files are compressed, and so slow to read, and
// whether the temporary directory has ample room for them.
func worthSpooling(paths []string) bool {
	var size int64
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !Compresses(path) {
			return false
		}
		size += info.Size()
	}
	var disk unix.Statfs_t
	dir := os.TempDir()
	return size < 1<<30 && unix.Access(dir, unix.W_OK) == nil && unix.Statfs(dir, &disk) == nil && float64(disk.Bavail)*float64(disk.Bsize) > 16*float64(size)+1<<26
}

// CanReread reports whether none of the paths is a pipe or the like.
func CanReread(paths []string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return path == "-" || strings.HasPrefix(path, "/dev/fd/") || path == "/dev/stdin" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
	})
}

// Spooled returns a Pass that runs first once, while it copies the rows to a
// packed temporary file in dir, and from then on reads that file with opts.
func Spooled(env *Env, first triplet.Pass, dir string, opts triplet.Options) triplet.Pass {
	var spool *fileio.File
	return func(newWorker func() triplet.Worker) (err error) {
		if spool != nil {
			size, err := spool.Seek(0, io.SeekEnd)
			if err != nil {
				return err
			}
			const name = "temporary file"
			stream, err := triplet.NewStream(name, &meteredReader{io.NewSectionReader(spool, 0, size), env.Begin(name, size)}, nil, opts)
			if err != nil {
				return err
			}
			return stream.Each(newWorker)
		}
		if spool, err = fileio.Scratch(dir); err != nil {
			return err
		}
		w, err := triplet.NewWriter(spool, triplet.WriteOptions{Packed: true, Digits: 17})
		if err != nil {
			return err
		}
		err = first.Then(func() triplet.Worker { return w.Write })(newWorker)
		if err != nil {
			return err
		}
		return w.Close()
	}
}

// A Sink takes the batches of a stream, as triplet.Writer does.
type Sink interface{ Write(*triplet.Batch) error }

// The formats of a stream.
const (
	textFormat   = "tsv"
	packedFormat = "dmb"
)

// A StreamOutput holds the flags of writing rows.
type StreamOutput struct {
	Path   *string // nil if the tool names its outputs otherwise
	To     *string
	Digits *int64
	// TempDir is for the entries of a matrix, "" for the default.
	TempDir string

	flags  *Flags
	like   *string
	shapes []triplet.Shape // what it names
}

// StreamOutput declares -o and the flags of StreamFormat.
func (f *Flags) StreamOutput(more ...string) *StreamOutput {
	path := f.String("output o FILE", "write to FILE instead of stdout, in the format of its suffix: .tsv, .dmb, .mtx or .npz; .zst or .gz compresses")
	out := f.StreamFormat(more...)
	out.Path = path
	return out
}

// StreamFormat declares --to and --like. more are formats that the tool writes itself.
func (f *Flags) StreamFormat(more ...string) *StreamOutput {
	formats := append([]string{"", textFormat, "tsv.zst", "tsv.gz", packedFormat, matrix.Market, "mtx.gz", matrix.NumPy}, more...)
	return &StreamOutput{
		To:     Choice(f, "to FORMAT", "the output's format, whatever its name", formats...),
		flags:  f,
		like:   f.String("like FILE", "give a .mtx or .npz output the shape and order of the matrix in FILE"),
		Digits: new(int64(textio.DefaultDigits)),
	}
}

// WithDigits declares --digits too.
func (out *StreamOutput) WithDigits(f *Flags) *StreamOutput {
	out.Digits = f.Digits(textio.DefaultDigits)
	return out
}

// Digits declares --digits.
func (f *Flags) Digits(value int64) *int64 {
	return f.Int("digits N", value, 1, 17, "significant digits; 17 reads back exactly")
}

// Open starts the output that -o names.
func (out *StreamOutput) Open(env *Env) (Sink, error) { return out.OpenAt(env, *out.Path) }

// OpenAt starts an output at path.
func (out *StreamOutput) OpenAt(env *Env, path string) (Sink, error) {
	format, compression, err := formatOf(path)
	if *out.To != "" {
		var asked string
		format, asked, _ = strings.Cut(*out.To, ".")
		compression, err = cmp.Or(asked, compression), nil
	}
	switch {
	case err != nil:
		return nil, err
	case isStdout(path) && (format == packedFormat || format == matrix.NumPy || compression != "") && isTerminal(os.Stdout):
		return nil, Usagef("binary output would go to the terminal; pipe it, or use -o")
	case format != textFormat && format != packedFormat:
		return out.openMatrix(env, path, format, compression)
	case *out.like != "":
		return nil, Usagef("--like shapes only .mtx and .npz outputs; drop it, or name one")
	}
	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	w, err := triplet.NewWriter(file, triplet.WriteOptions{Packed: format == packedFormat, Compression: compression, Digits: int(*out.Digits)})
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	return w, nil
}
