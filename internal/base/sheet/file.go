package sheet

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/base/workbook"
)

// ReadParquet returns the columns of a Parquet table. Like [table.ParquetAsText], package parquet sets it.
var ReadParquet func(stored *io.SectionReader) ([]Column, error)

// A File is a sheet in any format. One of its methods reads it, and closes it.
type File struct {
	Name  string
	Notes advice.Notes

	// It is either an open file, or a stored Table.
	opened    *fileio.Input
	worksheet workbook.Options
	stored    *Table
}

// InFile returns the sheet in a text, a workbook or a Parquet file.
func InFile(file *fileio.Input, worksheet workbook.Options) *File {
	return &File{Name: file.Name, Notes: worksheet.Notes, opened: file, worksheet: worksheet}
}

// InTable returns the sheet of a container's annotations.
func InTable(name string, stored *Table, notes advice.Notes) *File {
	return &File{Name: name, Notes: notes, stored: stored}
}

func (f *File) close() {
	if f.opened != nil {
		f.opened.Close()
	}
}

func (f *File) text() (*fileio.Input, error) {
	if f.stored == nil {
		return table.AsText(f.opened, f.worksheet)
	}
	var text bytes.Buffer
	w := bufio.NewWriter(&text)
	f.stored.Write(w)
	_ = w.Flush() // to memory
	return fileio.NewInput(f.Name, &text)
}

// keyHeading stands above the keys of a Table in its grid. AnnData reserves it, so no column has it.
const keyHeading = "_index"

func (f *File) grid() (*cellGrid, error) {
	switch {
	case f.stored != nil:
		return gridOf(f.Name, slices.Concat([]Column{{Heading: keyHeading, Values: f.stored.Keys}}, f.stored.Columns))
	case f.opened.Kind == fileio.Parquet && ReadParquet != nil:
		content, err := f.opened.Random()
		if err != nil {
			return nil, err
		}
		columns, err := ReadParquet(content)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		return gridOf(f.Name, columns)
	}
	text, err := f.text()
	if err != nil {
		return nil, err
	}
	return readGrid(text)
}

// Groupings returns one for each of opts.Columns.
func (f *File) Groupings(opts Options) ([]*Grouping, error) {
	defer f.close()
	if f.stored != nil && len(f.stored.Columns) == 0 {
		return nil, fmt.Errorf("%s: this file has no annotations to take groups from; give a sheet", f.Name)
	}
	if f.stored != nil && opts.KeysAreStored {
		opts.Key = cmp.Or(opts.Key, keyHeading)
	}
	grid, err := f.grid()
	if err != nil {
		return nil, err
	}
	opts.notes = f.Notes
	return grid.groupings(opts)
}

// KeyList returns the keys alone.
func (f *File) KeyList() (*KeyList, error) {
	defer f.close()
	if f.stored != nil || f.opened.Kind == fileio.Parquet {
		grid, err := f.grid()
		if err != nil {
			return nil, err
		}
		grid.rows = grid.rows[1:] // without the header
		return grid.keyList(nil, f.Notes)
	}
	text, err := f.text()
	if err != nil {
		return nil, err
	}
	return readKeyList(text, f.Notes)
}

// Points reads Space Ranger's positions file, with or without its header, of
// which it takes the spots on the tissue; or any table of key, x and y.
func (f *File) Points() ([]Point, error) {
	defer f.close()
	text, err := f.text()
	if err != nil {
		return nil, err
	}
	lines, err := table.NewReader(text)
	if err != nil {
		return nil, err
	}
	return readPoints(lines, f.Notes)
}
