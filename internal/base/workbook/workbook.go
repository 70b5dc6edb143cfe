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

// Read returns what read makes of a worksheet of file, or of file itself if that is no workbook.
func Read[T any](file *fileio.Input, opts Options, read func(*fileio.Input) (T, error)) (T, error) {
	if !Is(file) {
		return read(file)
	}
	var spools []*fileio.File
	defer func() {
		for _, spool := range spools {
			spool.Discard()
		}
	}()
	text, err := Open(file, opts, func() (fileio.Spool, error) {
		spool, err := fileio.Scratch("")
		if err == nil {
			spools = append(spools, spool)
		}
		return spool, err
	})
	if err != nil {
		var zero T
		return zero, err
	}
	defer text.Close()
	return read(text)
}

// Open returns the text of a worksheet, which it keeps in a spool.
func Open(file *fileio.Input, opts Options, newSpool func() (fileio.Spool, error)) (*fileio.Input, error) {
	switch file.Kind {
	case fileio.OldWorkbook:
		return nil, fmt.Errorf("%s: this is %s; save it as .xlsx without a password, or as CSV", file.Name, file.Kind)
	case fileio.OpenDocument:
		return nil, fmt.Errorf("%s: this is %s; save it as .xlsx or CSV", file.Name, file.Kind)
	}
	stored, err := file.Random(newSpool)
	if err != nil {
		return nil, err
	}
	spool, err := newSpool()
	if err != nil {
		return nil, err
	}
	notes := opts.Notes
	opts.Notes = func(remark error) { notes.Add(fmt.Errorf("%s: %w", file.Name, remark)) }
	size, err := convert(spool, stored, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return fileio.NewInput(file.Name, io.NewSectionReader(spool, 0, size))
}

// convert writes the text of the worksheet that opts choose, and returns its size.
func convert(w io.Writer, stored *io.SectionReader, opts Options) (int64, error) {
	b, err := openBook(stored)
	if err != nil {
		return 0, err
	}
	defer b.close()
	name, err := b.choose(opts)
	if err != nil {
		return 0, err
	}
	found, err := b.survey(name)
	if err != nil {
		return 0, fmt.Errorf("worksheet %q: %w", name, err)
	}
	found.warn(opts.Notes)
	t := &textWriter{w: bufio.NewWriter(w), survey: found}
	if err := t.writeRows(b.cells.ReadRows(name)); err != nil {
		return 0, fmt.Errorf("worksheet %q: %w", name, err)
	}
	return t.size, t.w.Flush()
}
