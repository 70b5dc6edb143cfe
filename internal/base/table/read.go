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
	Line   int64

	lines *textio.Lines
	ahead []aheadLine
	err   error
}

type aheadLine struct {
	text   []byte
	number int64
}

// The first lines, up to these limits, decide the separator.
const aheadLines, aheadBytes = 60, 4 << 20

// NewReader reads a text file.
func NewReader(file *fileio.Input) (*Reader, error) {
	if file.Kind != fileio.Text {
		return nil, fmt.Errorf("%s:1: this is %s, not a table; save the table as TSV or CSV", file.Name, file.Kind)
	}
	r := &Reader{Name: file.Name, lines: file.Lines()}
	for size := 0; len(r.ahead) < aheadLines && (size < aheadBytes || len(r.ahead) < 5) && r.lines.Scan(); {
		if text := r.lines.Bytes(); !textio.IsEmpty(text) {
			r.ahead, size = append(r.ahead, aheadLine{bytes.Clone(text), r.lines.Number}), size+len(text)
		}
	}
	r.Sep = r.separator()
	return r, r.lines.Err()
}

// Preview returns the fields of the first lines, until Scan is called.
func (r *Reader) Preview() (preview [][][]byte) {
	for _, line := range r.ahead {
		preview = append(preview, textio.Split(nil, line.text, r.Sep))
	}
	return preview
}

func (r *Reader) next() (line aheadLine, ok bool) {
	if len(r.ahead) > 0 {
		line, r.ahead = r.ahead[0], r.ahead[1:]
		return line, true
	}
	ok = r.lines.Scan()
	return aheadLine{r.lines.Bytes(), r.lines.Number}, ok
}

// Scan advances to the next line. It returns false at the end or on an error.
func (r *Reader) Scan() bool {
	line, ok := r.next()
	for ok && textio.IsEmpty(line.text) {
		line, ok = r.next()
	}
	if !ok {
		return false
	}
	r.Line = line.number
	r.Fields = textio.Split(r.Fields[:0], bytes.TrimPrefix(line.text, []byte(fileio.BOM)), r.Sep)

	// In a CSV file a quoted cell may hold line breaks.
	const mostLines = 100
	for joined := 0; (r.Sep == ',' || r.Sep == ';') && line.text[0] != '#' && r.inQuotes(line.text); joined++ {
		text := slices.Clone(line.text)
		if line, ok = r.next(); !ok || joined == mostLines {
			r.err = r.Wrap(errors.New("a quote is never closed; close or remove it"))
			return false
		}
		line.text = slices.Concat(text, []byte{' '}, line.text)
		r.Fields = textio.Split(r.Fields[:0], line.text, r.Sep)
	}
	return true
}

func (r *Reader) inQuotes(text []byte) bool {
	return bytes.Count(text, []byte{'"'})%2 == 1 && slices.ContainsFunc(r.Fields, func(field []byte) bool { return bytes.HasPrefix(field, []byte{'"'}) })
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
