// Package foreign opens the count files of other programs. It recognizes a file by its
// content, and hands it to the reader of its family: package wide, container or mtxarray,
// or triplet for a list of entries.
package foreign

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/container"
	"dmkit/internal/format/mtxarray"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
)

// Open opens the file or directory at path. The caller must close the Input.
func Open(path string, opts source.Options) (*source.Matrix, error) {
	in := &source.Matrix{Name: path, Opts: opts}
	if err := openPath(in, path); err != nil {
		in.Close()
		if container.IsZarr(path) {
			return nil, in.Wrap(container.ErrZarr)
		}
		return nil, err
	}
	return in, nil
}

func openPath(in *source.Matrix, path string) error {
	named, err := fileio.FindNamedMatrix(path, true)
	if err != nil {
		return err
	}
	if named != nil {
		return openNamedMatrix(in, path, named)
	}

	file, err := fileio.Open(path, in.Opts.Watch)
	if err != nil {
		return err
	}
	return openFile(in, file)
}

// OpenFile is Open for a file that has not been read from. The Input takes it over.
func OpenFile(file *fileio.Input, opts source.Options) (*source.Matrix, error) {
	in := &source.Matrix{Opts: opts}
	if err := openFile(in, file); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

func openFile(in *source.Matrix, file *fileio.Input) error {
	in.OnClose(file.Close)
	in.Name = file.Name
	file.TempDir = in.Opts.TempDir
	if workbook.Is(file) {
		return openWorkbook(in, file)
	}
	isParquet, err := openParquet(in, file)
	if isParquet || err != nil {
		return err
	}
	isArtifact := file.Kind == fileio.Zip
	content, err := file.Artifact(fileio.BIOMMember)
	if err != nil {
		return err
	}
	in.File = content
	if err := openContent(in); err != nil {
		return err
	}
	if isArtifact {
		in.Format = "QIIME 2 artifact of " + in.Format
	}
	return nil
}

func openWorkbook(in *source.Matrix, file *fileio.Input) error {
	in.Opts.Use(advice.OptionSheet)
	text, err := workbook.Open(file, in.Opts.Workbook)
	if err != nil {
		return err
	}
	in.File = text
	if err := openContent(in); err != nil {
		return err
	}
	in.Format = "Excel worksheet, " + in.Format
	return nil
}

// openContent calls the reader for the content of in.File.
func openContent(in *source.Matrix) error {
	kind := in.File.Kind
	switch {
	case kind == fileio.HDF5:
		return in.Wrap(container.OpenHDF5(in))
	case in.Opts.Layer != "":
		return in.Wrap(container.ErrNoLayers)
	case kind == fileio.JSON:
		return in.Wrap(container.OpenBIOM1(in))
	case kind == fileio.MatrixMarket && mtxarray.Detect(in.File):
		return mtxarray.Open(in)
	case kind == fileio.Text:
		return openText(in)
	}
	return openStream(in) // which also says what is wrong with any other kind
}

func openText(in *source.Matrix) error {
	in.Opts.Use(advice.OptionFrom)
	isWide, err := wide.Detect(in)
	if err != nil {
		return err
	}
	if isWide {
		return wide.Open(in)
	}
	return openStream(in)
}
