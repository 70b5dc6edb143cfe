package triplet

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// maxTitleLines bounds the lines above the data that are neither blank nor comments.
const maxTitleLines = 20

var (
	geneHeading = regexp.MustCompile(`(?i)^(gene|feature|otu|asv|word|term)`)
	cellHeading = regexp.MustCompile(`(?i)^(cell|barcode|sample|doc)`)
)

// openText finds the first data line, and from it the separator.
func openText(s *Stream, file *fileio.Input) (*textSource, error) {
	t := &textSource{stream: s, file: file, transpose: s.opts.Transpose, sep: '\t'}
	p := &preamble{textSource: t}
	var titles []string
	var lastComment string
	var firstTitle, lastTitle int64
	for line, ok := p.peek(); ok; line, ok = p.peek() {
		sep, width := t.separatorOf(line)
		switch {
		case textio.IsEmpty(line):
		case width == 3 && !p.isTitle(line, sep):
			t.sep, t.quickSep = sep, sep
			if p.isFaultyData(titles, line) {
				return nil, t.errorAt(lastTitle, fmt.Errorf("%.60q is neither a header nor a row, a column and a value; correct or remove it", titles[len(titles)-1]))
			}
			if err := p.readHeader(titles, lastComment); err != nil {
				return nil, err
			}
			return t, p.finish()
		case isComment(line):
			lastComment = string(line)
		case width > 3 && !p.isTitle(line, sep):
			return nil, t.errorAt(t.lines+1, t.tooManyFields(width))
		default:
			titles, lastTitle = append(titles, string(line)), t.lines+1
			firstTitle = cmp.Or(firstTitle, lastTitle)
		}
		if len(titles) > maxTitleLines {
			break
		}
		p.skip()
	}
	switch {
	case p.err != nil:
		return nil, p.err
	case len(titles) > 0 && slices.IndexFunc(titles, isHeading) != len(titles)-1:
		return nil, t.errorAt(firstTitle, advice.Errorf(advice.ReadOtherLayout, "%.60q is not a row, a column and a value", titles[0]).On(t.file.Name))
	case len(titles) > 0:
		s.notef("%s: skipped the header %.80q; no data follow it", t.file.Name, titles[len(titles)-1])
	}
	t.format = "empty triplets"
	return t, p.finish()
}

func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, ` "`)
	return len(line) > 0 && (line[0] == '#' || line[0] == '%')
}

// isHeading reports whether line could be the header of three columns.
func isHeading(line string) bool {
	return slices.ContainsFunc([]byte(textio.Separators), func(sep byte) bool {
		return len(textio.TrimEmpty(textio.Split(nil, []byte(line), sep))) == 3 && (sep != ' ' || textio.IsValueHeading(line[strings.LastIndexByte(line, ' ')+1:]))
	})
}

// separatorOf finds the separator that makes line a triplet, and then width is 3.
// Otherwise width is that of a longer line of data, or 0.
func (t *textSource) separatorOf(line []byte) (sep byte, width int) {
	candidates := textio.Separators[1:] + ":"
	if bytes.IndexByte(bytes.TrimSpace(line), '\t') >= 0 {
		candidates = "\t"
	}
	for _, candidate := range []byte(candidates) {
		fields := t.split(nil, line, candidate)
		if len(fields) == 3 && isData(line, fields, candidate) {
			return candidate, 3
		}
		if width == 0 && len(fields) > 3 && slices.ContainsFunc(fields[1:], textio.LooksNumeric) {
			sep, width = candidate, len(fields)
		}
	}
	return sep, width
}

// isData reports whether three fields are meant as an entry, even a faulty one.
func isData(line []byte, fields [][]byte, sep byte) bool {
	if !isComment(line) {
		return textio.LooksNumeric(fields[2]) || len(fields[2]) > 0 && fields[2][0]-'0' <= 9 && sep != ' '
	}
	_, isCount, isNumber := textio.Number(fields[2], sep)
	return (isCount || isNumber && sep != ' ') && string(bytes.TrimSpace(line[:min(2, len(line))])) != "#" && !bytes.HasPrefix(line, []byte{'#', sep})
}

// isTitle reports whether a line that could be data, such as "Counts for 2024",
// stands above a header, or as a comment above data with another separator.
func (p *preamble) isTitle(line []byte, sep byte) bool {
	if sep == '\t' {
		return false
	}
	headed, seen := isComment(line), 0
	for next := range bytes.Lines(p.ahead) {
		next = bytes.TrimRight(next, "\r\n")
		if seen++; seen == 1 || textio.IsEmpty(next) || isComment(next) {
			continue
		}
		if nextSep, width := p.separatorOf(next); width == 3 && (headed || nextSep == sep) || seen > maxTitleLines {
			return nextSep != sep && width == 3
		} else if width > 3 && nextSep == sep && sep != ' ' {
			return false
		}
		headed = headed || isHeading(string(next)) || len(bytes.Fields(line)) > 3
	}
	return false
}

// isFaultyData reports whether the last line above the first good one is more
// likely a spoilt entry than a header: it shares that line's key, has a number
// for a key or a spreadsheet's error for a value, or follows the real header.
func (p *preamble) isFaultyData(titles []string, first []byte) bool {
	isHeader := func(line string) bool {
		fields := p.split(nil, []byte(line), p.sep)
		return len(fields) == 3 && textio.IsValueHeading(string(fields[2]))
	}
	if len(titles) == 0 || isHeader(titles[len(titles)-1]) {
		return false
	}
	fields := textio.Split(nil, []byte(titles[len(titles)-1]), p.sep)
	if len(fields) < 2 || len(fields[1]) == 0 || p.stream.opts.Fields != [3]int{} {
		return false
	}
	_, _, numbered := textio.Number(fields[0], p.sep)
	return numbered || bytes.Equal(fields[0], p.split(nil, first, p.sep)[0]) || slices.ContainsFunc(titles, isHeader) ||
		len(fields) == 3 && (len(fields[2]) == 0 || fields[2][0] == '#')
}

// readHeader draws what it can from the lines above the first data line.
func (p *preamble) readHeader(titles []string, lastComment string) error {
	s := p.stream
	p.format = "triplets separated by " + textio.SeparatorName(p.sep) + ", stored with samples first"
	if p.readBagOfWords(titles) {
		return nil
	}
	header := lastComment
	if len(titles) > 0 {
		header = titles[len(titles)-1]
		p.header = header
		s.notef("%s: skipped %s above the data", p.file.Name, label.Few(titles, 3))
	}
	headings := p.split(nil, []byte(header), p.sep)
	if line, _ := p.peek(); len(titles) == 0 && textio.IsNameHeading(string(p.split(nil, line, p.sep)[0])) && !s.opts.Loose && p.looksWide() {
		return p.errWide() // whose samples are named by numbers
	}
	named := len(headings) == 3 || len(headings) == 2 && len(titles) > 0 && p.sep != ' '
	if !named || s.opts.Fields != [3]int{} || len(titles) == 0 && p.sep == ' ' {
		return nil
	}
	if !s.opts.Loose && !textio.IsValueHeading(string(headings[len(headings)-1])) && p.looksWide() {
		return p.errWide()
	}
	if geneHeading.Match(headings[0]) && cellHeading.Match(headings[1]) {
		if s.opts.Loose {
			p.transpose = !p.transpose
			p.format = strings.Replace(p.format, "samples", "features", 1)
		} else if !p.transpose {
			s.opts.remark(advice.Errorf(advice.SwapHeadedAxes, "%s: warning: the header says %s %s, but rows must be samples", p.file.Name, headings[0], headings[1]))
		}
	}
	return nil
}

func (p *preamble) errWide() error {
	return p.errorAt(p.lines+1, advice.Errorf(advice.ReadTwoSamples, "a header above rows of one entry each looks like a wide table of two samples").On(p.file.Name))
}

// looksWide reports whether the lines at hand have two numbers, and nearly all a key of their own.
func (p *preamble) looksWide() bool {
	keys, lines := map[string]bool{}, 0
	for line := range bytes.Lines(p.ahead) {
		fields := p.split(nil, bytes.TrimRight(line, "\r\n"), p.sep)
		if len(fields) != 3 {
			continue
		}
		if !textio.LooksNumeric(fields[1]) {
			return false
		}
		keys[string(fields[0])] = true
		if lines++; lines == 1000 {
			break
		}
	}
	return lines > 1 && 10*len(keys) > 9*lines
}
