package normalize

import (
	"errors"
	"fmt"
	"io"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/fileio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Files returns the rows of files, as one stream. A file holds text triplets, Matrix
// Market or a packed stream, compressed or not, or is a 10x directory. "-", or no path
// at all, is standard input. Wide tables, AnnData and BIOM must be converted first.
//
// The Pass can be run many times, though not twice at once. A pipe, and a compressed file
// of modest size, are copied to a nameless temporary file on the first run. Messages of
// later runs then name the row, but not its line.
func Files(paths ...string) triplet.Pass { return FilesWith(triplet.Options{}, paths...) }

// FilesWith is [Files] with options, such as Transpose. Loose is refused, since
// a model needs each row whole.
func FilesWith(opts triplet.Options, paths ...string) triplet.Pass {
	if opts.Loose {
		return func(func() triplet.Worker) error {
			return errors.New("read loosely, each piece of a row would count as a row; sort the entries by row instead")
		}
	}
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	rereading := pipeline.Rereading{Reals: opts.Reals}
	for _, path := range paths {
		rereading.Files = append(rereading.Files, fileio.NewSource(path, nil))
	}
	rows := func(newWorker func() triplet.Worker) error {
		stream, err := triplet.Open(paths, opts)
		if err != nil {
			return err
		}
		return stream.Each(newWorker)
	}
	return pipeline.Replayable(rows, rereading)
}

var errNoRows = errors.New("the Pass is nil; get one from Files")

// ReadModel reads a model file, compressed or not.
func ReadModel(path string) (*dmcore.Model, error) {
	file, err := fileio.Open(path, nil)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return dmcore.ReadModel(file.Name, file)
}

// WriteModel writes a model file, which appears only if all went well. A name that ends in .zst or .gz compresses it.
func WriteModel(path string, model *dmcore.Model) error {
	if err := checkFitted(model); err != nil {
		return err
	}
	return createWhole(path, func(file io.Writer) error {
		w, err := compress.NewWriter(file, fileio.Compression(path))
		if err != nil {
			return err
		}
		if err := model.Write(w); err != nil {
			return err
		}
		return w.Close()
	})
}

// Write runs rows, and writes them to w. The zero opts give lines of row, column and value.
func Write(w io.Writer, rows triplet.Pass, opts triplet.WriteOptions) error {
	if rows == nil {
		return errNoRows
	}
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
// .tsv, .txt or nothing for text, or in .dmb for the packed stream. A further .zst or
// .gz compresses it.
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
	return createWhole(path, func(file io.Writer) error { return Write(file, rows, opts) })
}

// createWhole puts what write writes at path, unless it fails.
func createWhole(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return fmt.Errorf("%q is no name for a file; give one, or write to os.Stdout", path)
	}
	out, err := fileio.Create(path)
	if err != nil {
		return err
	}
	defer out.Discard()
	defer out.Abandon()
	if err := write(out); err != nil {
		return err
	}
	if err := out.Seal(); err != nil {
		return err
	}
	return out.Commit()
}
