package normalize

import (
	"fmt"
	"io"

	"dmkit/internal/base/fileio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Files returns the rows of files, as one stream. A file holds text triplets, Matrix
// Market or a packed stream, compressed or not, or is a 10x directory. "-", or no path
// at all, is standard input.
//
// The Pass can be run many times, though not twice at once. What cannot be read again,
// such as a pipe, is copied to a nameless temporary file on the first run.
func Files(paths ...string) triplet.Pass { return FilesWith(triplet.Options{}, paths...) }

// FilesWith is [Files] with options, such as Transpose.
func FilesWith(opts triplet.Options, paths ...string) triplet.Pass {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	return pipeline.Replayable(paths, opts, nil)
}

// ReadModel reads a model file, compressed or not.
func ReadModel(path string) (*dmcore.Model, error) {
	file, err := fileio.Open(path, nil)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return dmcore.ReadModel(file.Name, file)
}

// Write runs rows, and writes them to w. The zero opts give lines of row, column and value.
func Write(w io.Writer, rows triplet.Pass, opts triplet.WriteOptions) error {
	out, err := triplet.NewWriter(w, opts)
	if err != nil {
		return err
	}
	if err := pipeline.Drain(rows, out); err != nil {
		return err
	}
	return out.Close()
}

// WriteFile is [Write] to a file, which appears only if all went well. Its name ends in
// .tsv or .txt for text, or in .dmb for the packed stream. A further .zst or .gz compresses it.
func WriteFile(path string, rows triplet.Pass) error {
	opts := triplet.WriteOptions{Compression: fileio.Compression(path)}
	switch fileio.Format(path) {
	case "dmb":
		opts.Packed = true
	case "tsv", "txt", "":
	default:
		return fmt.Errorf("%s: that suffix names no format of triplets; "+
			"use .tsv or .dmb, and .zst or .gz to compress", path)
	}

	out, err := fileio.Create(path)
	if err != nil {
		return err
	}
	defer out.Discard()
	defer out.Abandon()
	if err := Write(out, rows, opts); err != nil {
		return err
	}
	if err := out.Seal(); err != nil {
		return err
	}
	return out.Commit()
}
