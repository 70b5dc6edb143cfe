// Package mtxarray reads the dense form of Matrix Market, which lists the values column
// by column, one a line. A symmetric file has each column from the diagonal down.
// Package triplet reads the sparse form.
package mtxarray

import (
	"bytes"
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

// A banner is the end of the first line, "%%MatrixMarket matrix FORMAT FIELD SYMMETRY", in lower case.
type banner struct{ format, field, symmetry string }

func bannerOf(file *fileio.Input) banner {
	head, _ := file.Head() // it was read once already
	line, _, _ := bytes.Cut(head, []byte{'\n'})
	var words [5]string // those that the line lacks stay empty
	copy(words[:], strings.Fields(strings.ToLower(string(line))))
	return banner{format: words[2], field: words[3], symmetry: words[4]}
}

// Detect reports whether a Matrix Market file is one that Open reads. It consumes nothing.
func Detect(file *fileio.Input) bool {
	b := bannerOf(file)
	knownSymmetry := b.symmetry == "general" || b.symmetry == "symmetric"
	return b.format == "array" && b.field != "complex" && knownSymmetry
}

// Open reads the size line of in.File, and sets up the pass over its values.
func Open(in *source.Matrix) error {
	r := &reader{
		reals:     in.Opts.Reals,
		symmetric: bannerOf(in.File).symmetry == "symmetric",
		lines:     in.File.Lines(),
	}
	if err := r.readSize(); err != nil {
		return err
	}
	in.Format = "Matrix Market array, stored with samples as rows"
	in.Flip = !in.Opts.Transpose // since the rows of the pass are the file's columns
	in.IsStream = true
	in.Pass = source.Serial(r.fill)
	return nil
}

// A reader hands out the transpose of the file, so that it can follow the order of the
// values. Its own rows and columns are the file's.
type reader struct {
	lines      *textio.Lines
	symmetric  bool
	reals      bool // the values are known to be no counts
	rows, cols int64
	row, col   int64      // of the next value, from 0
	rowKeys    label.Dict // "1", "2" and so on, added while the first column is read
}

// next returns the fields of the next line that is no comment, or nil.
func (r *reader) next() [][]byte {
	for r.lines.ScanFilled() {
		fields := bytes.Fields(r.lines.Bytes())
		if fields[0][0] != '%' {
			return fields
		}
	}
	return nil
}

func (r *reader) readSize() error {
	sizes := r.next()
	if len(sizes) != 2 {
		return r.sizeError()
	}
	rows, rowsOK := label.Integer(string(sizes[0]))
	cols, colsOK := label.Integer(string(sizes[1]))
	if !rowsOK || !colsOK || rows <= 0 {
		return r.sizeError()
	}
	if r.symmetric && rows != cols {
		return r.sizeError()
	}
	r.rows = rows
	r.cols = cols
	return nil
}

func (r *reader) sizeError() error {
	if err := r.lines.Err(); err != nil {
		return err
	}
	return r.lines.Wrap(errors.New("there is no size line of rows and columns; the file is cut or damaged"))
}

// fill is a [source.Filler].
func (r *reader) fill(b *triplet.Batch, built *triplet.Builder) (bool, error) {
	if r.row == 0 && r.col == 0 {
		b.Declared.Rows = &triplet.Axis{Size: r.cols}
		b.Declared.Cols = &triplet.Axis{Size: r.rows}
	}
	more, err := r.readValues(built)
	b.Cols = (*triplet.Labels)(r.rowKeys.List())
	return more, err
}

// readValues reads until the batch is full, or the file ends.
func (r *reader) readValues(built *triplet.Builder) (more bool, err error) {
	for len(built.Cols) < triplet.BatchEntries {
		fields := r.next()
		complete := r.col == r.cols
		if fields == nil && (complete || r.lines.Err() != nil) {
			return false, r.lines.Err()
		}
		if len(fields) != 1 || complete {
			return false, r.lines.Wrap(fmt.Errorf("the values do not fill the %d by %d that the size line declares, "+
				"one a line; the file is cut or damaged", r.rows, r.cols))
		}
		v, err := r.value(fields[0])
		if err != nil {
			return false, r.lines.Wrap(err)
		}
		r.add(built, v)
		r.advance()
	}
	return true, nil
}

// add takes the value at the current place, and its mirror image if the file is symmetric.
func (r *reader) add(built *triplet.Builder, v float64) {
	if r.col == 0 {
		r.rowKeys.Add(strconv.FormatInt(r.row+1, 10))
	}
	if v == 0 {
		return
	}
	built.Add(uint32(r.row), v)
	built.EndRow(strconv.FormatInt(r.col+1, 10))
	if r.symmetric && r.row != r.col {
		built.Add(uint32(r.col), v)
		built.EndRow(r.rowKeys.Key(uint32(r.row)))
	}
}

// advance moves to the place of the next value.
func (r *reader) advance() {
	r.row++
	if r.row < r.rows {
		return
	}
	r.col++
	r.row = 0
	if r.symmetric {
		r.row = r.col
	}
}

func (r *reader) value(field []byte) (float64, error) {
	if r.reals {
		return textio.Value(field, ' ', false)
	}
	return textio.CountOrReal(field, ' ')
}
