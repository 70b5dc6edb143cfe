package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
)

// A Reader reads the lines of a table as fields, and passes over empty ones.
type Reader struct {
	Name   string
	Sep    byte
	Fields [][]byte // of the current line; Scan overwrites them
	Line   int64    // the number of the current line, from 1

	lines *textio.Lines
	ahead []numberedLine // read to choose the separator, and not yet scanned
	err   error
}

type numberedLine struct {
	text   []byte
	number int64
}

// isComment must not be asked of an empty line.
func (l numberedLine) isComment() bool { return l.text[0] == '#' }

// The first lines decide the separator. A table may be very wide, so they are limited in
// bytes too, as long as that leaves a few to compare.
const (
	mostAheadLines   = 60
	mostAheadBytes   = 4 << 20
	fewestAheadLines = 5
)

// mostJoinedLines is the most line breaks in the quoted cells of a row. It keeps a stray
// quote from swallowing the rest of the file.
const mostJoinedLines = 100

// NewReader reads a text file, and chooses its separator.
func NewReader(file *fileio.Input) (*Reader, error) {
	if file.Kind != fileio.Text {
		return nil, fmt.Errorf("%s:1: this is %s, not a table; save the table as TSV or CSV", file.Name, file.Kind)
	}
	r := &Reader{Name: file.Name, lines: file.Lines()}
	r.LookAhead(mostAheadLines, mostAheadBytes)
	r.Sep = chooseSeparator(r.ahead)
	return r, r.lines.Err()
}

// LookAhead extends the Preview to that many lines, or to about that many bytes. It is called before Scan.
func (r *Reader) LookAhead(lines, size int) {
	for _, line := range r.ahead {
		size -= len(line.text)
	}
	for len(r.ahead) < lines && (size > 0 || len(r.ahead) < fewestAheadLines) && r.lines.Scan() {
		text := r.lines.Bytes()
		if !textio.IsEmpty(text) {
			r.ahead = append(r.ahead, numberedLine{bytes.Clone(text), r.lines.Number})
			size -= len(text)
		}
	}
}

// Preview returns the fields of the first lines, until Scan is called.
func (r *Reader) Preview() [][][]byte {
	var preview [][][]byte
	for _, line := range r.ahead {
		preview = append(preview, textio.Split(nil, line.text, r.Sep))
	}
	return preview
}

// next returns the next line, which the call after may overwrite.
func (r *Reader) next() (line numberedLine, ok bool) {
	if len(r.ahead) > 0 {
		line = r.ahead[0]
		r.ahead = r.ahead[1:]
		return line, true
	}
	ok = r.lines.Scan()
	return numberedLine{r.lines.Bytes(), r.lines.Number}, ok
}

// Scan advances to the next line. It returns false at the end or on an error.
func (r *Reader) Scan() bool {
	line, ok := r.next()
	for ok && textio.IsEmpty(bytes.TrimPrefix(line.text, []byte(fileio.BOM))) {
		line, ok = r.next()
	}
	if !ok {
		return false
	}
	r.Line = line.number
	r.Fields = textio.Split(r.Fields[:0], bytes.TrimPrefix(line.text, []byte(fileio.BOM)), r.Sep)

	isCSV := r.Sep == ',' || r.Sep == ';'
	if !isCSV || line.isComment() {
		return true
	}
	if err := r.joinQuoted(line.text); err != nil {
		r.err = r.Wrap(err)
		return false
	}
	return true
}

// joinQuoted completes a row of a CSV file, in which a quoted cell may hold line breaks.
// Each becomes a space. text is the line that r.Fields came from.
func (r *Reader) joinQuoted(text []byte) error {
	for joined := 0; endsInQuotes(text, r.Fields); joined++ {
		text = slices.Clone(text)
		line, ok := r.next()
		if !ok || joined == mostJoinedLines {
			return errors.New("a quote is never closed; close or remove it")
		}
		text = slices.Concat(text, []byte{' '}, line.text)
		r.Fields = textio.Split(r.Fields[:0], text, r.Sep)
	}
	return nil
}

// endsInQuotes reports whether text, which has these fields, stops inside a quoted cell.
// Split leaves the opening quote on a cell that has no closing one.
func endsInQuotes(text []byte, fields [][]byte) bool {
	quote := []byte{'"'}
	if bytes.Count(text, quote)%2 == 0 {
		return false
	}
	return slices.ContainsFunc(fields, func(field []byte) bool { return bytes.HasPrefix(field, quote) })
}

// Err returns the error that stopped Scan, if any.
func (r *Reader) Err() error { return errors.Join(r.err, r.lines.Err()) }

// Wrap puts the current place before err.
func (r *Reader) Wrap(err error) error { return fmt.Errorf("%s:%d: %w", r.Name, r.Line, err) }

// Strings returns a copy of the current fields.
func (r *Reader) Strings() []string {
	copied := make([]string, len(r.Fields))
	for i, field := range r.Fields {
		copied[i] = string(field)
	}
	return copied
}
