package triplet

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A market is what the head of a Matrix Market file declares. Rows and columns
// are those of the stream, after any transposition.
type market struct {
	rows, cols         marketAxis
	entries, found     int64
	sizeLine           int64
	pattern, symmetric bool
	colIDs             []atomic.Uint32 // of named columns: from index to number plus one
}

type marketAxis struct {
	size  int64
	names []string // nil if the indexes are the keys; "" for one that is left out
}

// openMarket reads the banner and the size line. names may be nil.
func openMarket(s *Stream, file *fileio.Input, names *fileio.NamedMatrix) (*textSource, error) {
	m := &market{}
	t := &textSource{stream: s, file: file, format: "Matrix Market, stored with samples as rows", transpose: s.opts.Transpose, sep: ' ', quickSep: ' ', market: m}
	p := &preamble{textSource: t}
	line, ok := p.peek()
	if !ok {
		return nil, p.err
	}
	if err := m.readBanner(string(line), s.opts.Loose); err != nil {
		return nil, t.errorAt(1, err)
	}
	for ; ok && (isComment(line) || textio.IsEmpty(line)); line, ok = p.peek() {
		p.skip()
	}
	if p.err != nil {
		return nil, p.err
	}
	m.sizeLine = t.lines + 1
	if !m.readSizes(strings.Fields(string(line))) || m.symmetric && m.rows.size != m.cols.size {
		return nil, t.errorAt(m.sizeLine, fmt.Errorf("%.60q is not a size line of rows, columns and entries; the file is cut or damaged", line))
	}
	p.skip()
	if first, _, _ := bytes.Cut(p.ahead, []byte{'\n'}); bytes.IndexByte(first, '\t') >= 0 {
		t.quickSep = '\t'
	}
	if err := p.finish(); err != nil {
		return nil, err
	}

	if names != nil {
		if err := m.readNames(s, names); err != nil {
			return nil, err
		}
		t.format, t.transpose = names.Describe(), t.transpose != names.FeaturesFirst
	} else if barcodes := barcodesBeside(file.Name); !t.transpose && barcodes == m.cols.size && barcodes != m.rows.size {
		s.opts.remark(advice.Errorf(advice.TransposeBareTenX, "%s: warning: the barcodes file beside it matches its %d columns, so its rows are genes", file.Name, barcodes))
	}
	t.declare()
	return t, nil
}

// readBagOfWords takes three lone numbers above the data as the sizes of a UCI
// bag-of-words file.
func (p *preamble) readBagOfWords(titles []string) bool {
	m := &market{sizeLine: p.lines}
	if !m.readSizes(titles) {
		return false
	}
	p.market, p.format = m, "UCI bag of words, stored with documents first"
	p.declare()
	return true
}

func (m *market) readBanner(banner string, loose bool) error {
	words := strings.Fields(strings.ToLower(banner))
	if len(words) < 5 || words[1] != "matrix" {
		return advice.Errorf(advice.ConvertMarket, "the banner does not describe a matrix")
	}
	layout, field, symmetry := words[2], words[3], words[4]
	m.pattern, m.symmetric = field == "pattern", symmetry == "symmetric"
	switch {
	case field == "complex", symmetry != "general" && !m.symmetric:
		return advice.Errorf(advice.ConvertMarket, "a %s %s matrix holds no counts", field, symmetry)
	case layout != "coordinate", (m.pattern || m.symmetric) && !loose:
		return advice.Errorf(advice.ConvertMarketKind, "").With(layout + " " + field + " " + symmetry)
	}
	return nil
}

func (m *market) readSizes(fields []string) bool {
	if len(fields) != 3 {
		return false
	}
	for i, size := range []*int64{&m.rows.size, &m.cols.size, &m.entries} {
		var ok bool
		if *size, ok = label.Integer(strings.TrimSpace(fields[i])); !ok {
			return false
		}
	}
	return true
}

// declare turns the axes as the stream has them, and numbers the named columns.
func (t *textSource) declare() {
	m := t.market
	if t.transpose {
		m.rows, m.cols = m.cols, m.rows
	}
	t.declared = Shape{m.rows.declared(), m.cols.declared()}
	if m.cols.names != nil {
		m.colIDs = make([]atomic.Uint32, len(m.cols.names)+1)
		for i, name := range m.cols.names {
			if name != "" {
				id, _ := t.stream.cols.Add(name)
				m.colIDs[i+1].Store(id + 1)
			}
		}
	}
}

func (a *marketAxis) declared() *Axis {
	if a.names == nil {
		return &Axis{Size: a.size}
	}
	kept := make([]string, 0, len(a.names))
	for _, name := range a.names {
		if name != "" {
			kept = append(kept, name)
		}
	}
	return Named(kept)
}

// columnTable returns the fastParser's table of valid column indexes.
func (m *market) columnTable(ints []atomic.Uint32) []atomic.Uint32 {
	if m.colIDs != nil {
		return m.colIDs
	}
	return ints[:min(int64(len(ints)), m.cols.size+1)]
}

// key returns the key of an index, which is empty if it is left out.
func (a *marketAxis) key(index []byte) ([]byte, error) {
	n, ok := label.Integer(label.View(index))
	if !ok {
		v, isCount, _ := textio.Number(index, ' ') // R writes 1e+05
		n, ok, index = int64(v), isCount, strconv.AppendInt(nil, int64(v), 10)
	}
	if !ok || n < 1 || n > a.size {
		return nil, fmt.Errorf("an index is outside 1 to %d, which the size line declares; correct the entry or that line", a.size)
	}
	if a.names != nil {
		return []byte(a.names[n-1]), nil
	}
	return index, nil
}

func (m *market) addEntry(t *textSource, p *piece, i, j []byte, value float64, known *label.List) error {
	for mirrored := false; ; i, j, mirrored = j, i, true {
		row, err := m.rows.key(i)
		if err != nil {
			return err
		}
		col, err := m.cols.key(j)
		if err != nil {
			return err
		}
		if len(row) == 0 {
			p.text.prefix = nil
			return nil
		}
		if p.startRow(row, len(p.cols), p.text.lines+1); len(col) > 0 {
			t.addEntry(p, col, value, known)
		}
		if mirrored || !m.symmetric || bytes.Equal(i, j) {
			return nil
		}
	}
}
