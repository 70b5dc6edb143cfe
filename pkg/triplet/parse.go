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

	fields [][]byte
	prefix []byte // the current row's field and separator, as written
}

type pendingCol struct{ entry, start, end int }

// decode parses a piece. parseLine is the definition of the format; the fastParser takes
// the ordinary lines that follow an ordinary one, and leaves all others to it.
func (t *textSource) decode(p *piece) {
	st := &p.text
	st.lines, st.entries, st.pending, st.pendingKeys, st.prefix = 0, 0, st.pending[:0], st.pendingKeys[:0], nil
	const shortestLine = len("a b 1\n")
	most := max(len(p.raw), pieceSize)/shortestLine + 1
	p.cols, p.values = buffer.Grow(p.cols, most), buffer.Grow(p.values, most)
	known := t.stream.cols.List()
	fast := t.newFastParser(p, known)

	for pos := 0; pos < len(p.raw); {
		end := pos + bytes.IndexByte(p.raw[pos:], '\n')
		if p.err = t.parseLine(p, p.raw[pos:end], known); p.err != nil {
			return
		}
		st.lines++
		if pos = end + 1; fast != nil && st.prefix != nil {
			pos = fast.scan(p, pos)
		}
	}
}

// split cuts a line into fields, and picks those that Options.Fields asks for.
func (t *textSource) split(dst [][]byte, line []byte, sep byte) [][]byte {
	fields := textio.Split(dst[:0], line, sep)
	pick := t.stream.opts.Fields
	if pick == [3]int{} {
		return textio.TrimEmpty(fields)
	}
	if len(fields) < slices.Max(pick[:]) {
		return fields[:0]
	}
	return append(fields[:0], fields[pick[0]-1], fields[pick[1]-1], fields[pick[2]-1])
}

func (t *textSource) parseLine(p *piece, line []byte, known *label.List) error {
	if len(line) > maxLine {
		return errLongLine
	}
	st := &p.text
	line = bytes.TrimPrefix(bytes.TrimRight(line, "\r"), []byte(fileio.BOM))
	st.fields = t.split(st.fields, line, t.sep)
	fields := st.fields
	if t.market != nil && t.market.pattern && len(fields) == 2 {
		fields = append(fields, []byte{'1'})
	}
	switch {
	case isComment(line) && (t.market != nil || len(fields) != 3 || !isData(line, fields, t.sep)):
		return nil
	case len(fields) == 0 && textio.IsEmpty(line), t.header != "" && string(line) == t.header:
		return nil
	case len(fields) > 3:
		return t.tooManyFields(len(fields))
	case len(fields) < 3 && textio.IsEmpty(line):
		return nil
	case len(fields) < 3:
		return fmt.Errorf("%.60q is not a row, a column and a value separated by %s; complete or remove the line", line, textio.SeparatorName(t.sep))
	}
	value, err := textio.Value(fields[2], t.sep, !t.stream.opts.Reals)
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
		return t.market.addEntry(t, p, row, col, value, known)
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

func (t *textSource) tooManyFields(n int) error {
	return advice.Errorf(advice.ReadFourFields, "%d fields, where a triplet has 3", n).On(t.file.Name)
}

// prefixOf returns the text, separator included, by which the fastParser knows another
// line of the same row. It is nil unless the key stands bare in its place.
func (t *textSource) prefixOf(line, row []byte) []byte {
	if t.transpose {
		_, line, _ = bytes.Cut(line, []byte{t.quickSep})
	}
	if len(line) > len(row) && line[len(row)] == t.quickSep && bytes.HasPrefix(line, row) && !label.NeedsQuotes(label.View(row)) &&
		!isComment(row) && !bytes.HasPrefix(row, []byte(fileio.BOM)) && bytes.IndexByte(row, t.quickSep) < 0 {
		return line[:len(row)+1]
	}
	return nil
}

// addEntry appends an entry to the current row.
func (t *textSource) addEntry(p *piece, col []byte, value float64, known *label.List) {
	if value == 0 && !t.stream.opts.Reals {
		return
	}
	st := &p.text
	id, ok := known.Find(label.View(col))
	if !ok {
		st.pending = append(st.pending, pendingCol{len(p.cols), len(st.pendingKeys), len(st.pendingKeys) + len(col)})
		st.pendingKeys = append(st.pendingKeys, col...)
	}
	p.cols, p.values = append(p.cols, id), append(p.values, value)
}
