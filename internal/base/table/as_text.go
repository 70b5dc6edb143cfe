package table

import (
	"io"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
)

// ParquetAsText writes a Parquet table as tab-separated text. Importing package parquet sets it, as
// importing image/png lets package image decode those. That keeps a large library out of the small tools.
// Unless the columns are wanted asStored, the index of a pandas frame comes first.
var ParquetAsText func(w io.Writer, stored *io.SectionReader, asStored bool) error

// AsText returns the text of a worksheet or of a Parquet table, which is closed with file, and any
// other file as it is.
func AsText(file *fileio.Input, worksheet workbook.Options) (*fileio.Input, error) {
	return asText(file, worksheet, false)
}

// AsNumberedText is AsText for a caller who picks the columns by their stored numbers.
func AsNumberedText(file *fileio.Input, worksheet workbook.Options) (*fileio.Input, error) {
	return asText(file, worksheet, true)
}

func asText(file *fileio.Input, worksheet workbook.Options, asStored bool) (*fileio.Input, error) {
	switch {
	case workbook.Is(file):
		return workbook.Open(file, worksheet)
	case file.Kind == fileio.Parquet && ParquetAsText != nil:
		return file.Converted(func(w io.Writer, stored *io.SectionReader) error {
			return ParquetAsText(w, stored, asStored)
		})
	}
	return file, nil
}
