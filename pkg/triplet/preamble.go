package triplet

import (
	"bytes"
	"slices"
)

// A preamble walks the first lines of a text, before the parallel reading starts.
type preamble struct {
	*textSource
	piece piece
	ahead []byte // the lines at hand, from the current one on
	err   error
}

// peek returns the current line, which is valid until skip. It returns false at the end,
// or on an error, which it leaves in p.err.
func (p *preamble) peek() (line []byte, ok bool) {
	for len(p.ahead) == 0 {
		if p.err != nil {
			return nil, false
		}
		if err := p.read(&p.piece); err != nil { // only io.EOF
			return nil, false
		}
		if p.piece.err != nil {
			p.err = p.errorAt(p.lineNumber()+int64(p.piece.text.lost), p.piece.err)
			return nil, false
		}
		p.ahead = p.piece.raw
	}
	line, _, _ = bytes.Cut(p.ahead, []byte{'\n'})
	if len(line) > maxLine {
		p.err = p.errorAt(p.lineNumber(), errLongLine)
		return nil, false
	}
	return bytes.TrimRight(line, "\r"), true
}

// lineNumber returns that of the current line.
func (p *preamble) lineNumber() int64 { return p.lines + 1 }

// skip moves past the line that peek returned.
func (p *preamble) skip() {
	_, p.ahead, _ = bytes.Cut(p.ahead, []byte{'\n'})
	p.lines++
}

// finish gives the lines that were not skipped back to the source.
func (p *preamble) finish() error {
	p.rest = slices.Concat(p.ahead, p.rest)
	return p.err
}
