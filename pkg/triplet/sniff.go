package triplet

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
)

// maxTitleLines bounds the lines above the data that are neither blank nor comments.
const maxTitleLines = 20

// frontMatter is what stands above the first data line.
type frontMatter struct {
	titles      []string // the lines that are neither blank nor comments; the last may be a header
	firstLine   int64    // the number of the first title
	lastLine    int64    // and of the last
	lastComment string
}

func (f *frontMatter) addTitle(title string, line int64) {
	f.titles = append(f.titles, title)
	f.firstLine = cmp.Or(f.firstLine, line)
	f.lastLine = line
}

func (f *frontMatter) lastTitle() string { return f.titles[len(f.titles)-1] }

// openText finds the first data line, and from it the separator.
func openText(s *Stream, file *fileio.Input) (*textSource, error) {
	t := &textSource{stream: s, file: file, transpose: s.opts.Transpose, sep: '\t'}
	p := &preamble{textSource: t}
	if err := p.findData(); err != nil {
		return nil, err
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	return t, nil
}

// findData skips the front matter, and learns from it what it can.
func (p *preamble) findData() error {
	var front frontMatter
	for {
		line, ok := p.peek()
		if !ok {
			break
		}
		sep, width := p.separatorOf(line)
		switch {
		case textio.IsEmpty(line):
		case width == 3 && !p.isTitle(line, sep):
			return p.startData(&front, line, sep)
		case isComment(line):
			front.lastComment = string(line)
		case width > 3 && !p.isTitle(line, sep):
			return p.errorAt(p.lineNumber(), p.tooManyFields(width))
		default:
			front.addTitle(string(line), p.lineNumber())
		}
		if len(front.titles) > maxTitleLines {
			break
		}
		p.skip()
	}
	if p.err != nil {
		return p.err
	}
	return p.acceptNoData(&front)
}

// startData takes first as the first data line.
func (p *preamble) startData(front *frontMatter, first []byte, sep byte) error {
	p.sep = sep
	p.quickSep = sep
	if p.endsInFaultyData(front, first) {
		return p.errorfAt(front.lastLine,
			"%.60q is neither a header nor a row, a column and a value; correct or remove it", front.lastTitle())
	}
	return p.readHeader(front, first)
}

// acceptNoData takes a text without data for an empty matrix, if it has no titles, or if
// the last of them, and no other, is a header.
func (p *preamble) acceptNoData(front *frontMatter) error {
	p.format = "empty triplets"
	if len(front.titles) == 0 {
		return nil
	}
	if slices.IndexFunc(front.titles, couldBeHeader) != len(front.titles)-1 {
		err := advice.Errorf(advice.ReadOtherLayout, "%.60q is not a row, a column and a value", front.titles[0])
		return p.errorAt(front.firstLine, err.On(p.file.Name))
	}
	p.stream.notef("%s: skipped the header %.80q; no data follow it", p.file.Name, front.lastTitle())
	return nil
}

func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, ` "`)
	return len(line) > 0 && (line[0] == '#' || line[0] == '%')
}

// couldBeHeader reports whether line could be the header of three columns. Three words
// could as well be prose, so the last of those must name the values.
func couldBeHeader(line string) bool {
	lastWord := line[strings.LastIndexByte(line, ' ')+1:]
	for _, sep := range []byte(textio.Separators) {
		fields := textio.TrimEmpty(textio.Split(nil, []byte(line), sep))
		if len(fields) == 3 && (sep != ' ' || textio.IsValueHeading(lastWord)) {
			return true
		}
	}
	return false
}

// separatorOf finds the separator that makes line a triplet, and then width is 3.
// Otherwise width is that of a longer line of data, or 0.
func (t *textSource) separatorOf(line []byte) (sep byte, width int) {
	candidates := strings.TrimPrefix(textio.Separators, "\t") + ":"
	if bytes.IndexByte(bytes.TrimSpace(line), '\t') >= 0 {
		candidates = "\t"
	}
	for _, candidate := range []byte(candidates) {
		fields := t.split(nil, line, candidate)
		if len(fields) == 3 && isData(line, fields, candidate) {
			return candidate, 3
		}
		if width == 0 && len(fields) > 3 && slices.ContainsFunc(fields[1:], textio.LooksNumeric) {
			sep = candidate
			width = len(fields)
		}
	}
	return sep, width
}

// isData reports whether the three fields of line are meant as an entry, even a faulty one.
func isData(line []byte, fields [][]byte, sep byte) bool {
	value := fields[2]
	if !isComment(line) {
		startsWithDigit := len(value) > 0 && '0' <= value[0] && value[0] <= '9'
		endsQuotedKey := sep == ';' && bytes.Contains(value, []byte(`",`)) // as in r,"a;b;1",5
		return textio.LooksNumeric(value) || startsWithDigit && sep != ' ' && !endsQuotedKey
	}

	// A key may start like a comment, as "#tag" does, but a lone "#" is no key.
	start := bytes.TrimSpace(line[:min(2, len(line))])
	if string(start) == "#" || bytes.HasPrefix(line, []byte{'#', sep}) {
		return false
	}
	_, isCount, isNumber := textio.Number(value, sep)
	return isCount || isNumber && sep != ' '
}

// isTitle reports whether the current line, though it could be data as "Counts for 2024"
// could, is a title. It is one if triplets with another separator follow, and either it
// is a comment, or it has more than three words or a header below it.
func (p *preamble) isTitle(line []byte, sep byte) bool {
	if sep == '\t' {
		return false
	}
	likelyTitle := isComment(line)
	seen := 0
	for next := range bytes.Lines(p.ahead) {
		next = bytes.TrimRight(next, "\r\n")
		seen++
		if seen == 1 || textio.IsEmpty(next) || isComment(next) { // the first is line itself
			continue
		}
		nextSep, width := p.separatorOf(next)
		isTriplet := width == 3
		sameSep := nextSep == sep
		switch {
		case isTriplet && sameSep:
			return false
		case isTriplet && likelyTitle:
			return true
		case seen > maxTitleLines:
			return isTriplet
		case width > 3 && sameSep && sep != ' ':
			return false
		}
		likelyTitle = likelyTitle || couldBeHeader(string(next)) || len(bytes.Fields(line)) > 3
	}
	return false
}
