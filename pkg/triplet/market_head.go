package triplet

import (
	"bytes"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// openMarket reads the head of a Matrix Market file, and any names. names may be nil.
func openMarket(s *Stream, file *fileio.Input, names *fileio.NamedMatrix) (*textSource, error) {
	t := &textSource{
		stream:    s,
		file:      file,
		format:    "Matrix Market, stored with samples as rows",
		transpose: s.opts.Transpose,
		sep:       ' ',
		quickSep:  ' ',
	}
	p := &preamble{textSource: t}
	m, err := p.readMarketHead()
	if err != nil {
		return nil, err
	}
	if names == nil {
		t.warnOfBareTenX(m)
	} else {
		featuresFirst, err := m.readNames(s, names)
		if err != nil {
			return nil, err
		}
		t.format = names.Describe(featuresFirst)
		t.transpose = t.transpose != featuresFirst
	}
	t.declare(m)
	return t, nil
}

// readMarketHead reads the banner, the comments and the size line.
func (p *preamble) readMarketHead() (*market, error) {
	m := &market{}
	banner, _ := p.peek()
	if p.err != nil {
		return nil, p.err
	}
	if err := m.readBanner(string(banner), p.stream.opts.Loose); err != nil {
		return nil, p.errorAt(1, err)
	}

	line := p.skipComments()
	if p.err != nil {
		return nil, p.err
	}
	m.sizeLine = p.lineNumber()
	ok := m.readSizes(strings.Fields(string(line)))
	if !ok || m.symmetric && m.rows.size != m.cols.size {
		return nil, p.errorfAt(m.sizeLine,
			"%.60q is not a size line of rows, columns and entries; the file is cut or damaged", line)
	}
	p.skip()

	firstEntry, _, _ := bytes.Cut(p.ahead, []byte{'\n'})
	if bytes.IndexByte(firstEntry, '\t') >= 0 {
		p.quickSep = '\t'
	}
	return m, p.finish()
}

// skipComments returns the next line that is neither a comment nor blank, or nil.
func (p *preamble) skipComments() []byte {
	for {
		line, ok := p.peek()
		if !ok {
			return nil
		}
		if !isComment(line) && !textio.IsEmpty(line) {
			return line
		}
		p.skip()
	}
}

// readBanner reads a line such as "%%MatrixMarket matrix coordinate integer general".
func (m *market) readBanner(banner string, loose bool) error {
	words := strings.Fields(strings.ToLower(banner))
	if len(words) < 5 || words[1] != "matrix" {
		return advice.Errorf(advice.ConvertMarket, "the banner does not describe a matrix")
	}
	layout := words[2]
	field := words[3]
	symmetry := words[4]
	m.pattern = field == "pattern"
	m.symmetric = symmetry == "symmetric"
	switch {
	case field == "complex", symmetry != "general" && !m.symmetric:
		return advice.Errorf(advice.ConvertMarket, "a %s %s matrix holds no counts", field, symmetry)
	case layout != "coordinate", (m.pattern || m.symmetric) && !loose:
		return advice.Errorf(advice.ConvertMarketKind, "").With(layout + " " + field + " " + symmetry)
	}
	return nil
}

// readSizes reports whether fields are the numbers of rows, columns and entries, and sets those.
func (m *market) readSizes(fields []string) bool {
	sizes := []*int64{&m.rows.size, &m.cols.size, &m.entries}
	if len(fields) != len(sizes) {
		return false
	}
	for i, field := range fields {
		size, ok := label.Integer(strings.TrimSpace(field))
		if !ok {
			return false
		}
		*sizes[i] = size
	}
	return true
}

// bagOfWords recognizes three lone numbers above the data as the sizes of a UCI
// bag-of-words file, which is otherwise like Matrix Market.
func bagOfWords(titles []string, sizeLine int64) (*market, bool) {
	m := &market{sizeLine: sizeLine}
	ok := m.readSizes(titles)
	return m, ok
}
