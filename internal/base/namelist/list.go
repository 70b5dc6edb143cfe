package namelist

import (
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// otherHeadings head a list of names, beside those that head the names of a table.
// R writes x or V1 above a nameless column, and pandas 0.
var otherHeadings = []string{
	"", "x", "v1", "0", "id", "name", "index", "barcode", "barcodes", "bc_wells", "cell", "cells", "cell_id",
	"cell_barcode", "gene", "genes", "gene_id", "gene_ids", "gene_name", "feature", "features", "chr", "chrom",
}

// A list is a file that names the rows or the columns of a matrix.
type list struct {
	path     string
	headings []string   // nil if it has no header
	columns  [][]string // of equal length; a field that a line lacks is ""
	width    int        // the number of columns that every line has, the first line aside
	lines    []int64    // the number of each line in the file
}

func readList(path string, watch fileio.Watcher) (*list, error) {
	file, err := fileio.Open(path, watch)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	separator := byte('\t')
	if fileio.Format(path) == "csv" {
		separator = ','
	}
	l := &list{path: path, columns: [][]string{{}}}
	lines := file.Lines()
	var fields [][]byte
	for lines.ScanFilled() {
		fields = textio.Split(fields[:0], lines.Bytes(), separator)
		l.add(fields, lines.Number)
	}
	return l, lines.Err()
}

// add appends a line. The first two decide the number of columns, since R's header is one short.
func (l *list) add(fields [][]byte, line int64) {
	if l.size() < 2 {
		l.width = len(fields)
		for len(l.columns) < len(fields) {
			l.columns = append(l.columns, make([]string, l.size()))
		}
	}
	l.width = min(l.width, len(fields))
	for i := range l.columns {
		field := ""
		if i < len(fields) {
			field = string(fields[i])
		}
		l.columns[i] = append(l.columns[i], field)
	}
	l.lines = append(l.lines, line)
}

func (l *list) size() int64 { return int64(len(l.lines)) }

// fits reports whether the list has that many names, perhaps below a header.
func (l *list) fits(size int64) bool {
	return l.size() == size || l.size() == size+1 && l.mayHaveHeader()
}

func (l *list) mayHaveHeader() bool {
	first := l.columns[0][0]
	return textio.IsNameHeading(first) || slices.Contains(otherHeadings, strings.ToLower(first))
}

// cutHeader takes the header off a list that fits size, if it has one.
func (l *list) cutHeader(size int64) {
	if l.size() == size {
		return
	}
	for i, column := range l.columns {
		l.headings = append(l.headings, column[0])
		l.columns[i] = column[1:]
	}
	l.lines = l.lines[1:]
	last := len(l.headings) - 1
	if l.headings[last] == "" { // R leaves out the heading of its row names
		l.headings = slices.Insert(l.headings[:last], 0, "")
	}
}

// isNumbered reports whether the first column counts the lines, from 0 or 1, and the second could name them.
func (l *list) isNumbered() bool {
	if l.width < 2 || l.size() == 0 || !textio.CountsLines(l.columns[0]) {
		return false
	}
	_, err := label.CheckDistinct(l.columns[1])
	return err == nil && !slices.Contains(l.columns[1], "")
}

func (l *list) dropFirstColumn() {
	l.columns = l.columns[1:]
	l.width--
	if l.headings != nil {
		l.headings = l.headings[1:]
	}
}

// column returns the column with one of the headings, or in a list without a header the one at index. It may be nil.
func (l *list) column(index int, headings []string) []string {
	if l.headings != nil {
		isWanted := func(heading string) bool { return slices.Contains(headings, strings.ToLower(heading)) }
		index = slices.IndexFunc(l.headings, isWanted)
	}
	if index < 0 || index >= l.width {
		return nil
	}
	return l.columns[index]
}

// checkKeys refuses a name that is no valid key. There is one for each line.
func (l *list) checkKeys(names []string) error {
	for i, name := range names {
		if err := label.Check(name); err != nil {
			return l.errorAt(i, err)
		}
	}
	return nil
}

// checkDistinct refuses a repeated name. There is one for each line, or "" if that is left out.
func (l *list) checkDistinct(names []string) error {
	index, err := label.CheckDistinct(names)
	if err != nil {
		return l.errorAt(index, err)
	}
	return nil
}

func (l *list) errorAt(index int, err error) error {
	return fmt.Errorf("%s:%d: %w", l.path, l.lines[index], err)
}
