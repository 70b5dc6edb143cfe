package triplet

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// textState is what parsing a piece of text needs and learns.
type textState struct {
	lines   int // parsed without fault
	lost    int // dropped before a read error
	entries int // lines of data, zeros included
	notUTF8 bool

	// Columns that were not known yet. They get their numbers in stream order.
	pending     []pendingCol
	pendingKeys []byte

	fields [][]byte // a buffer for split
	prefix []byte   // the current row's field and separator, as written; see prefixOf
}

// A pendingCol is an entry that waits for the number of its column.
type pendingCol struct {
	entry      int // index in the piece's cols
	start, end int // of the key, in pendingKeys
}

func (st *textState) startPiece() {
	st.lines = 0
	st.entries = 0
	st.pending = st.pending[:0]
	st.pendingKeys = st.pendingKeys[:0]
	st.prefix = nil
}

// decode parses a piece. parseLine is the definition of the format; the fastParser takes
// the ordinary lines that follow an ordinary one, and leaves all others to it.
func (t *textSource) decode(p *piece) {
	const shortestLine = len("a b 1\n")
	st := &p.text
	st.startPiece()
	mostEntries := max(len(p.raw), pieceSize)/shortestLine + 1
	p.cols = buffer.Grow(p.cols, mostEntries)
	p.values = buffer.Grow(p.values, mostEntries)
	known := t.stream.cols.List()
	fast := t.newFastParser(p, known)

	for pos := 0; pos < len(p.raw); {
		end := pos + bytes.IndexByte(p.raw[pos:], '\n')
		p.err = t.parseLine(p, p.raw[pos:end], known)
		if p.err != nil {
			return
		}
		st.lines++
		pos = end + 1
		if fast != nil && st.prefix != nil {
			pos = fast.parse(p, pos)
		}
	}
}

// split cuts a line into fields, in the buffer dst, and picks those that Options.Fields
// asks for. A line that is too short for that has none.
func (t *textSource) split(dst [][]byte, line []byte, sep byte) [][]byte {
	fields := textio.Split(dst[:0], line, sep)
	opts := &t.stream.opts
	if !opts.picksFields() {
		return textio.TrimEmpty(fields)
	}
	pick := opts.Fields
	if len(fields) < slices.Max(pick[:]) {
		return fields[:0]
	}
	return append(fields[:0], fields[pick[0]-1], fields[pick[1]-1], fields[pick[2]-1])
}

// parseLine adds the entry of a line to p, if the line has one.
func (t *textSource) parseLine(p *piece, line []byte, known *label.List) error {
	if len(line) > maxLine {
		return errLongLine
	}
	st := &p.text
	line = bytes.TrimRight(line, "\r")
	line = bytes.TrimPrefix(line, []byte(fileio.BOM)) // as in files joined by cat
	st.fields = t.split(st.fields, line, t.sep)
	fields := st.fields
	if t.market != nil && t.market.pattern && len(fields) == 2 {
		fields = append(fields, []byte{'1'})
	}
	switch {
	case isComment(line) && !t.isDataAfterAll(line, fields):
		return nil
	case t.header != "" && string(line) == t.header:
		return nil
	case len(fields) > 3:
		return t.tooManyFields(len(fields))
	case len(fields) < 3 && textio.IsEmpty(line):
		return nil
	case len(fields) < 3:
		return fmt.Errorf("%.60q is not a row, a column and a value separated by %s; complete or remove the line",
			line, textio.SeparatorName(t.sep))
	}
	value, err := t.stream.opts.value(fields[2], t.sep)
	if err != nil {
		return err
	}
	st.entries++

	row, col := fields[0], fields[1]
	if t.transpose {
		row, col = col, row
	}
	st.prefix = t.prefixOf(line, row)
	if t.market != nil {
		return t.addIndexedEntry(p, row, col, value, known)
	}
	for _, key := range [...][]byte{row, col} {
		if err := label.Check(label.View(key)); err != nil {
			return err
		}
		st.notUTF8 = st.notUTF8 || !utf8.Valid(key)
	}
	p.startRow(row, len(p.cols), st.lines+1)
	t.addEntry(p, col, value, known)
	return nil
}

// isDataAfterAll reports whether a line that starts like a comment is a triplet.
func (t *textSource) isDataAfterAll(line []byte, fields [][]byte) bool {
	return t.market == nil && len(fields) == 3 && isData(line, fields, t.sep)
}

func (t *textSource) tooManyFields(n int) error {
	return advice.Errorf(advice.ReadFourFields, "%d fields, where a triplet has 3", n).On(t.file.Name)
}

// prefixOf returns the text, separator included, by which the fastParser knows another
// line of the same row. It is nil unless the key stands bare in its place, and would be
// read the same way on any line.
func (t *textSource) prefixOf(line, row []byte) []byte {
	if t.transpose {
		_, line, _ = bytes.Cut(line, []byte{t.quickSep})
	}
	standsBare := len(line) > len(row) && line[len(row)] == t.quickSep && bytes.HasPrefix(line, row)
	if !standsBare {
		return nil
	}
	if label.NeedsQuotes(label.View(row)) || bytes.IndexByte(row, t.quickSep) >= 0 {
		return nil
	}
	if isComment(row) || bytes.HasPrefix(row, []byte(fileio.BOM)) {
		return nil
	}
	return line[:len(row)+1]
}

// addEntry appends an entry to the current row.
func (t *textSource) addEntry(p *piece, col []byte, value float64, known *label.List) {
	if value == 0 && !t.stream.opts.Reals {
		return
	}
	id, ok := known.Find(label.View(col))
	if !ok {
		st := &p.text
		start := len(st.pendingKeys)
		st.pending = append(st.pending, pendingCol{entry: len(p.cols), start: start, end: start + len(col)})
		st.pendingKeys = append(st.pendingKeys, col...)
	}
	p.cols = append(p.cols, id)
	p.values = append(p.values, value)
}
