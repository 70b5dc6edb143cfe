// Package workbook turns a worksheet of an Excel workbook into TSV text, so that all rules for
// text tables apply to it. Line n of the text is row n of the worksheet.
//
// Package xlsxreader reads the cells. It passes over damage and misreads a few kinds of cell,
// so a survey of the worksheet comes first, to refuse the one and correct the other.
package workbook

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
)

// Options say how to read a workbook.
type Options struct {
	// Sheet is a worksheet's name, or its number from 1. "" is the first that is visible and has a value.
	Sheet string
	// Choose is the cure for having been given the wrong worksheet. It may be "".
	Choose advice.Cure
	Notes  advice.Notes
}

// Is reports whether a file is a workbook of any kind, even one that [Open] refuses.
func Is(file *fileio.Input) bool {
	switch file.Kind {
	case fileio.Workbook, fileio.OldWorkbook, fileio.OpenDocument:
		return true
	}
	return file.Kind == fileio.Zip && strings.HasSuffix(strings.ToLower(file.Name), ".xlsx")
}

// Open returns the text of a worksheet, which is closed with file.
func Open(file *fileio.Input, opts Options) (*fileio.Input, error) {
	switch file.Kind {
	case fileio.OldWorkbook:
		return nil, fmt.Errorf("%s: this is %s; save it as .xlsx without a password, or as CSV", file.Name, file.Kind)
	case fileio.OpenDocument:
		return nil, fmt.Errorf("%s: this is %s; save it as .xlsx or CSV", file.Name, file.Kind)
	}
	notes := opts.Notes
	opts.Notes = func(remark error) { notes.Add(fmt.Errorf("%s: %w", file.Name, remark)) }
	return file.Converted(func(w io.Writer, stored *io.SectionReader) error { return convert(w, stored, opts) })
}

// convert writes the text of the worksheet that opts choose.
func convert(w io.Writer, stored *io.SectionReader, opts Options) error {
	b, err := openBook(stored)
	if err != nil {
		return err
	}
	defer b.close()
	name, err := b.choose(opts)
	if err != nil {
		return err
	}
	found, err := b.survey(name)
	if err != nil {
		return fmt.Errorf("worksheet %q: %w", name, err)
	}
	found.warn(opts.Notes)
	t := &textWriter{w: bufio.NewWriter(w), survey: found}
	if err := t.writeRows(b.cells.ReadRows(name)); err != nil {
		return fmt.Errorf("worksheet %q: %w", name, err)
	}
	return t.w.Flush()
}
