package triplet

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"sync/atomic"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A fastParser is the fast path of the text parser. It reads ordinary lines by whole
// words, and stops at any other line.
type fastParser struct {
	sep       byte
	transpose bool
	reals     bool
	ints      []atomic.Uint32 // from an integer column to its number plus one
	known     *label.List     // for all other columns; nil if there can be none
}

// newFastParser returns nil for a text that has no fast path.
func (t *textSource) newFastParser(p *piece, known *label.List) *fastParser {
	opts := &t.stream.opts
	s := &fastParser{t.quickSep, t.transpose, opts.Reals, label.Ints(known), known}
	if m := t.market; m != nil {
		if m.pattern || m.symmetric {
			return nil
		}
		s.ints, s.known = m.columnTable(s.ints), nil
	}
	if t.sep == ':' || opts.Fields != [3]int{} {
		return nil
	}
	clear(p.raw[len(p.raw) : len(p.raw)+lookAhead]) // no key starts with NUL, so a run ends here
	return s
}

func load(b []byte) uint64 { return binary.LittleEndian.Uint64(b) }

// leadingDigits returns the length and value of the digits that start word. The
// value is right for lengths 1 to 7.
func leadingDigits(word uint64) (length int, value uint64) {
	digits := word ^ 0x3030303030303030
	length = bits.TrailingZeros64((digits+0x7676767676767676|digits)&0x8080808080808080) >> 3
	digits <<= uint(-8*length) & 63
	digits = digits * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	digits = digits * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return length, digits * (10000<<32 + 1) >> 32
}

// scan reads from pos, and returns the start of the first line that it leaves.
func (s *fastParser) scan(p *piece, pos int) int {
	for {
		stop := s.sameRow(p, pos)
		if pos = s.newRows(p, stop); pos == stop {
			return pos
		}
	}
}

// newRows scans lines that each start a row with a plain key, as all do in unsorted input.
func (s *fastParser) newRows(p *piece, pos int) int {
	text, st := p.raw[:len(p.raw)+lookAhead], &p.text
	for !s.transpose && s.known != nil {
		end := pos
		for c := text[end]; c > '%' && c <= '~' && c != s.sep; c = text[end] { // no space, quote or comment
			end++
		}
		prefix := text[pos : end+1]
		if end == pos || end-pos > label.MaxKey || text[end] != s.sep || bytes.Equal(prefix, st.prefix) {
			break
		}
		col, value, next := s.line(text, pos, prefix)
		if next == 0 {
			break
		}
		st.prefix, st.lines, st.entries = prefix, st.lines+1, st.entries+1
		p.startRow(text[pos:end], len(p.cols), st.lines)
		p.cols, p.values, pos = append(p.cols, col), append(p.values, value), next
	}
	return pos
}

// sameRow scans lines that go on with the current row.
func (s *fastParser) sameRow(p *piece, pos int) int {
	text, prefix := p.raw[:len(p.raw)+lookAhead], p.text.prefix
	cols, values := p.cols[len(p.cols):cap(p.cols)], p.values[len(p.values):cap(p.values)]
	values = values[:min(len(values), len(cols))]
	n, quick := 0, !s.transpose && len(prefix) <= maxQuickPrefix
	var pattern prefixPattern
	if quick {
		pattern.set(prefix)
	}
	for n < len(values) {
		if quick && text[pos+len(prefix)]-'1' < 9 {
			scanned, next := s.integers(text, pos, &pattern, cols[n:len(values)], values[n:])
			if n, pos = n+scanned, next; n == len(values) {
				break
			}
		}
		col, value, next := s.line(text, pos, prefix)
		if next == 0 {
			break
		}
		cols[n], values[n], pos = col, value, next
		n++
	}
	p.cols, p.values = p.cols[:len(p.cols)+n], p.values[:len(p.values)+n]
	p.text.lines += n
	p.text.entries += n
	return pos
}

const maxQuickPrefix = 24

// A prefixPattern matches a row's prefix by whole words.
type prefixPattern struct {
	want, mask [maxQuickPrefix]byte
	length     int
}

func (p *prefixPattern) set(prefix []byte) {
	p.length = copy(p.want[:], prefix)
	for i := range prefix {
		p.mask[i] = 0xff
	}
}

func (p *prefixPattern) differs(line *[lookAhead]byte, at int) uint64 {
	return (load(line[at:]) ^ load(p.want[at:])) & load(p.mask[at:])
}

// integers scans the commonest lines: a short row key, a known integer column, a
// count of up to seven digits, and an LF. It makes no call, so its state stays in
// registers.
func (s *fastParser) integers(text []byte, pos int, prefix *prefixPattern, cols []uint32, values []float64) (n, next int) {
	values = values[:len(cols)]
	for ; n < len(cols); n++ {
		line := (*[lookAhead]byte)(text[pos : pos+lookAhead])
		at := prefix.length & 31
		if prefix.differs(line, 0) != 0 || at > 8 && prefix.differs(line, 8)|prefix.differs(line, 16) != 0 || line[at]-'1' >= 9 {
			break
		}
		length, number := leadingDigits(load(line[at:]))
		if at += length & 7; line[at] != s.sep || number >= uint64(len(s.ints)) {
			break
		}
		id := s.ints[number].Load()
		count := uint64(binary.LittleEndian.Uint16(line[at+1:])) ^ ('\n'<<8 | '0')
		if count-1 >= 9 {
			length, count = leadingDigits(load(line[at+1:]))
			if at += length & 7; line[at+1] != '\n' || length&7 == 0 || count == 0 {
				break
			}
			at--
		}
		if id == 0 {
			break
		}
		cols[n], values[n], pos = id-1, float64(int64(count)), pos+at+3
	}
	return n, pos
}

// line scans one line of either orientation, with any number and line end. next
// is 0 if the line is not for the fast path.
func (s *fastParser) line(text []byte, pos int, prefix []byte) (col uint32, value float64, next int) {
	if !s.transpose {
		if !bytes.HasPrefix(text[pos:], prefix) {
			return 0, 0, 0
		}
		pos += len(prefix)
	} else if c := text[pos]; c == '#' || c == '%' || c == 0xef { // perhaps a comment or a BOM
		return 0, 0, 0
	}
	length, number := leadingDigits(load(text[pos:]))
	if text[pos+length&7] == s.sep && text[pos]-'1' < 9 && number < uint64(len(s.ints)) {
		col = s.ints[number].Load()
	}
	if col--; col == math.MaxUint32 {
		ok := s.known != nil
		if ok {
			col, length, ok = label.Scan(s.known, text[pos:], s.sep)
		}
		if !ok {
			return 0, 0, 0
		}
	}
	if pos += length + 1; s.transpose {
		if !bytes.HasPrefix(text[pos:], prefix) {
			return 0, 0, 0
		}
		pos += len(prefix)
	}

	length, number = leadingDigits(load(text[pos:]))
	if length > 0 && text[pos+length&7] == '\n' && number > 0 {
		return col, float64(int64(number)), pos + length + 1
	}
	length = bytes.IndexByte(text[pos:], '\n')
	if length < 0 || length > lookAhead {
		return 0, 0, 0
	}
	value, err := textio.Value(bytes.TrimSuffix(text[pos:pos+length], []byte{'\r'}), s.sep, !s.reals)
	if err != nil || value == 0 {
		return 0, 0, 0
	}
	return col, value, pos + length + 1
}
