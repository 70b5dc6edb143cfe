// Package mtxarray reads dense Matrix Market files.
package mtxarray

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

func bannerOf(file *fileio.Input) []string {
	head, _ := file.Head() // it was read once already
	line, _, _ := bytes.Cut(head, []byte{'\n'})
	return append(strings.Fields(strings.ToLower(string(line))), "", "", "", "", "")
}

func Detect(file *fileio.Input) bool {
	banner := bannerOf(file)
	return banner[2] == "array" && banner[3] != "complex" && (banner[4] == "general" || banner[4] == "symmetric")
}

// An arrayReader reads a dense Matrix Market file, which lists its values column by
// column; a symmetric one from the diagonal down.
type arrayReader struct {
	lines      *textio.Lines
	symmetric  bool
	rows, cols int64
	row, col   int64 // of the next value, from 0
	keys       label.Dict
}

func Open(in *source.Input) error {
	a := &arrayReader{symmetric: bannerOf(in.File)[4] == "symmetric", lines: in.File.Lines()}
	sizes, ok := a.next(), false
	if len(sizes) == 2 {
		rows, rowsOK := label.Integer(string(sizes[0]))
		cols, colsOK := label.Integer(string(sizes[1]))
		a.rows, a.cols, ok = rows, cols, rowsOK && colsOK && rows > 0 && (rows == cols || !a.symmetric)
	}
	if !ok {
		return cmp.Or(a.lines.Err(), a.lines.Wrap(errors.New("there is no size line of rows and columns; the file is cut or damaged")))
	}
	in.Format, in.Flip, in.IsStream, in.Pass = "Matrix Market array, stored with samples as rows", !in.Opts.Transpose, true, source.Serial(a.fill)
	return nil
}

// next returns the fields of the next line that is no comment, or nil.
func (a *arrayReader) next() [][]byte {
	for a.lines.Scan() {
		if fields := bytes.Fields(a.lines.Bytes()); len(fields) > 0 && fields[0][0] != '%' {
			return fields
		}
	}
	return nil
}

func (a *arrayReader) fill(b *triplet.Batch, built *triplet.Builder) (more bool, err error) {
	if a.row+a.col == 0 {
		b.Declared = triplet.Shape{Rows: &triplet.Axis{Size: a.cols}, Cols: &triplet.Axis{Size: a.rows}}
	}
	defer func() { b.Cols = (*triplet.Labels)(a.keys.List()) }()
	for len(built.Cols) < triplet.BatchEntries {
		fields := a.next()
		if fields == nil && (a.col == a.cols || a.lines.Err() != nil) {
			return false, a.lines.Err()
		}
		if len(fields) != 1 || a.col == a.cols {
			return false, a.lines.Wrap(fmt.Errorf("the values do not fill the %d by %d that the size line declares, one a line; the file is cut or damaged", a.rows, a.cols))
		}
		v, err := textio.Value(fields[0], ' ', false)
		if err != nil {
			return false, a.lines.Wrap(err)
		}
		a.add(built, v)
	}
	return true, nil
}

func (a *arrayReader) add(built *triplet.Builder, v float64) {
	if a.col == 0 {
		a.keys.Add(strconv.FormatInt(a.row+1, 10))
	}
	if v != 0 {
		built.Add(uint32(a.row), v)
		built.EndRow(strconv.FormatInt(a.col+1, 10))
		if a.symmetric && a.row != a.col {
			built.Add(uint32(a.col), v)
			built.EndRow(a.keys.Key(uint32(a.row)))
		}
	}
	if a.row++; a.row == a.rows {
		if a.row, a.col = 0, a.col+1; a.symmetric {
			a.row = a.col
		}
	}
}
