package cli

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/fileio"
	"dmkit/internal/format/matrix"
)

// A target is a place that the tool writes to.
type target struct {
	name, absolute string
	existing       os.FileInfo // nil unless it is a regular file already
}

func (t target) spares(input os.FileInfo) error {
	if t.existing != nil && os.SameFile(t.existing, input) {
		return Usagef("%s: the output would overwrite an input; write to another file", t.name)
	}
	return nil
}

func stdout() *fileio.File { return fileio.WrapFile(os.Stdout, "stdout") }

func isStdout(path string) bool { return path == "" || path == "-" }

// claim checks that path is no input and no other output.
func (e *Env) claim(path string) error {
	t := target{name: path}
	info, err := os.Stat(path)
	if isStdout(path) {
		t.name = "stdout"
		info, err = os.Stdout.Stat()
	} else if err != nil || info.Mode().IsRegular() {
		t.absolute, _ = filepath.Abs(path) // "" without a working directory, which skips one check
	}
	if err == nil && info.Mode().IsRegular() {
		t.existing = info
	}
	for _, other := range e.written {
		if isStdout(path) && e.usesStdout || t.absolute != "" && t.absolute == other.absolute || t.existing != nil && other.spares(t.existing) != nil {
			return Usagef("%s: two outputs would go there; give each a file of its own", t.name)
		}
	}
	inputs := slices.Clone(e.read)
	for _, arg := range e.Args {
		if info, err := os.Stat(arg); err == nil {
			inputs = append(inputs, info)
		}
	}
	for _, info := range inputs {
		if err := t.spares(info); err != nil {
			return err
		}
	}
	e.written, e.usesStdout = append(e.written, t), e.usesStdout || isStdout(path)
	return nil
}

// Create starts an output, which is stdout for "" or "-". A file appears only
// when the whole tool has succeeded.
func (e *Env) Create(path string) (io.Writer, error) {
	e.files.Lock()
	err := e.claim(path)
	e.files.Unlock()
	if err != nil || isStdout(path) {
		if isTerminal(os.Stdout) {
			e.progress.stop() // it would mix with the data
		}
		return stdout(), err
	}
	out, err := fileio.Create(path) // which waits for the reader of a named pipe
	if err != nil {
		return nil, err
	}
	e.files.Lock()
	defer e.files.Unlock()
	e.outputs = append(e.outputs, out)
	return out, nil
}

// OnSuccess adds a last step of writing. Later steps run first.
func (e *Env) OnSuccess(finish func() error) { e.finishers = append(e.finishers, finish) }

// CreateText is Create for a table or another text, compressed by its suffix.
func (e *Env) CreateText(path string) (*bufio.Writer, error) {
	format, compression, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	if format != textFormat {
		return nil, Usagef("%s: this output is text, not a matrix; give it another suffix", path)
	}
	out, err := e.Create(path)
	if err != nil {
		return nil, err
	}
	return e.buffered(out, compression)
}

func (e *Env) buffered(out io.Writer, compression string) (*bufio.Writer, error) {
	squeezed, err := compress.NewWriter(out, compression)
	if err != nil {
		return nil, err
	}
	w := bufio.NewWriterSize(squeezed, 256<<10)
	e.OnSuccess(squeezed.Close)
	e.OnSuccess(w.Flush)
	return w, nil
}

// Output declares -o for a text.
func (f *Flags) Output() *string {
	return f.String("output o FILE", "write to FILE instead of stdout; .zst or .gz compresses")
}

// SplitSuffix cuts the suffixes of format and compression, such as ".tsv.zst", from path.
func SplitSuffix(path string) (stem, suffix string) {
	stem = path
	if ext := strings.ToLower(filepath.Ext(stem)); ext == ".zst" || ext == ".zstd" || ext == ".gz" {
		stem = stem[:len(stem)-len(ext)]
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return stem, path[len(stem):]
}

// formatOf reads the format and the compression off a file's name.
func formatOf(path string) (format, compression string, err error) {
	_, suffix := SplitSuffix(path)
	format = textFormat
	for word := range strings.SplitSeq(strings.ToLower(suffix), ".") {
		switch word {
		case "zst", "zstd", "gz":
			compression = strings.TrimSuffix(word, "d")
		case packedFormat, matrix.Market, matrix.NumPy:
			format = word
		case "bz2", "xz", "zip", "h5", "h5ad", "biom", "qza", "xlsx", "rds", "loom", "parquet":
			return "", "", Usagef("%s: .%s files are not written; use .tsv, .dmb, .mtx or .npz, and .zst or .gz to compress", path, word)
		}
	}
	return format, compression, nil
}

// commit finishes all outputs, and only then puts any in place.
func (e *Env) commit() error {
	for _, finish := range slices.Backward(e.finishers) {
		if err := finish(); err != nil {
			return err
		}
	}
	if e.usesStdout {
		if err := stdout().Finish(); err != nil {
			return err
		}
	}
	e.files.Lock()
	defer e.files.Unlock()
	for _, step := range []func(*fileio.Output) error{(*fileio.Output).Seal, (*fileio.Output).Commit} {
		for _, out := range e.outputs {
			if err := step(out); err != nil {
				return err
			}
		}
	}
	return nil
}

// abandon removes what was not committed, and reports whether there were any files.
func (e *Env) abandon() (files bool) {
	e.files.Lock()
	defer e.files.Unlock()
	for _, out := range e.outputs {
		out.Abandon()
		files = files || out.Replaces()
	}
	return files
}

// Compresses reports whether an output's name asks for compression.
func Compresses(path string) bool {
	_, compression, _ := formatOf(path)
	return compression != ""
}
