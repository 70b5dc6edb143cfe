package triplet

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
)

const (
	pieceSize = 512 << 10 // bytes of text; with its entries and output, about one core's cache
	// The first pieces are small, since a column is slow to parse until its piece is settled.
	firstPieceSize = 64 << 10

	maxLine   = 1 << 20
	lookAhead = 64 // bytes past the end of a piece that the parser may load
)

var errLongLine = advice.Errorf(advice.ReadLongLine, "the line is past the limit of 1 MiB")

// A textSource reads lines of three fields: triplets, or Matrix Market entries.
type textSource struct {
	stream *Stream
	file   *fileio.Input
	format string

	sep       byte
	quickSep  byte // the one byte between the fields of an ordinary line
	transpose bool
	header    string  // skipped wherever it recurs, as in files joined by cat
	market    *market // nil for triplets

	rest     []byte // read, but in no piece yet
	size     int    // of the last piece
	drained  bool
	warned   bool  // of keys that are not UTF-8
	declared Shape // for the first piece
	lines    int64 // in the pieces settled so far
}

func (t *textSource) describe() string { return t.format }

// read loads whole lines. A read error becomes the piece's fault, and its bytes
// are dropped, since a cut line can look like a valid one.
func (t *textSource) read(p *piece) error {
	p.declared, t.declared = t.declared, Shape{}
	if t.drained && len(t.rest) == 0 && p.declared == (Shape{}) {
		return io.EOF
	}
	raw := p.raw[:0]
	raw = append(raw, t.rest...)
	hasLine := bytes.IndexByte(raw, '\n') >= 0
	t.size = min(max(t.size+t.size/2, firstPieceSize), pieceSize)
	for !t.drained && (!hasLine || len(raw) < t.size && !t.stream.opts.Live) {
		limit := (len(raw)/t.size + 1) * t.size
		raw = buffer.Grow(raw, max(limit, pieceSize)+lookAhead+1-len(raw))
		n, err := t.file.Read(raw[len(raw):limit])
		hasLine = hasLine || bytes.IndexByte(raw[len(raw):len(raw)+n], '\n') >= 0
		raw = raw[:len(raw)+n]
		if !hasLine && len(raw) > maxLine {
			err = errLongLine
		}
		if t.drained = err != nil; t.drained && err != io.EOF {
			p.err = fileio.Cause(err)
			raw = raw[:bytes.LastIndexByte(raw, '\n')+1]
		}
	}
	if t.drained && len(raw) > 0 && raw[len(raw)-1] != '\n' {
		raw = append(raw, '\n')
	}
	end := bytes.LastIndexByte(raw, '\n') + 1
	t.rest = append(t.rest[:0], raw[end:]...)
	p.raw = buffer.Grow(raw[:end], lookAhead)
	if p.err != nil { // damage explains a bad line better than the line itself does
		p.raw, p.text.lost = p.raw[:0], bytes.Count(p.raw, []byte{'\n'})
	}
	return nil
}

func (t *textSource) settle(p *piece) error {
	for _, pending := range p.text.pending {
		p.cols[pending.entry], _ = t.stream.cols.Add(label.View(p.text.pendingKeys[pending.start:pending.end]))
	}
	if p.text.notUTF8 && !t.warned {
		t.warned = true
		t.stream.notef("%s: %s", t.file.Name, label.NotUTF8)
	}
	p.text.notUTF8, p.linesBefore = false, t.lines
	t.lines += int64(p.text.lines + p.text.lost)
	if p.err != nil {
		return t.errorAt(t.lines+1, p.err)
	}
	if m := t.market; m != nil {
		if m.found += int64(p.text.entries); m.found > m.entries {
			return t.errorAt(m.sizeLine, fmt.Errorf("the size line declares %d entries, but there are more; correct it, or pass joined files one by one", m.entries))
		}
	}
	return nil
}

func (t *textSource) end() error {
	if m := t.market; m != nil && m.found < m.entries {
		return t.errorAt(t.lines, fmt.Errorf("the file ends after %d entries, but its size line declares %d; copy or make it again", m.found, m.entries))
	}
	return nil
}

func (t *textSource) errorAt(line int64, err error) error {
	return fmt.Errorf("%s%w", place(&t.file.Name, line), err)
}

// A preamble walks the first lines of a text, before the parallel reading starts.
type preamble struct {
	*textSource
	piece piece
	ahead []byte // the lines at hand, from the current one on
	err   error
}

// peek returns the current line, or false at the end or on an error.
func (p *preamble) peek() (line []byte, ok bool) {
	for len(p.ahead) == 0 {
		if p.err != nil || p.read(&p.piece) != nil {
			return nil, false
		}
		if p.piece.err != nil {
			p.err = p.errorAt(p.lines+int64(p.piece.text.lost)+1, p.piece.err)
			return nil, false
		}
		p.ahead = p.piece.raw
	}
	line, _, _ = bytes.Cut(p.ahead, []byte{'\n'})
	if len(line) > maxLine {
		p.err = p.errorAt(p.lines+1, errLongLine)
		return nil, false
	}
	return bytes.TrimRight(line, "\r"), true
}

func (p *preamble) skip() {
	_, p.ahead, _ = bytes.Cut(p.ahead, []byte{'\n'})
	p.lines++
}

// finish gives the lines that were not skipped back to the source.
func (p *preamble) finish() error {
	p.rest = slices.Concat(p.ahead, p.rest)
	return p.err
}
