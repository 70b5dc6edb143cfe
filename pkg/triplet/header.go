package triplet

import (
	"bytes"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// endsInFaultyData reports whether the last title is more likely a spoilt entry than a
// header. first is the good data line below it.
func (p *preamble) endsInFaultyData(front *frontMatter, first []byte) bool {
	if len(front.titles) == 0 || p.stream.opts.picksFields() || p.headsValues(front.lastTitle()) {
		return false
	}
	fields := textio.Split(nil, []byte(front.lastTitle()), p.sep)
	if len(fields) < 2 || len(fields[1]) == 0 {
		return false
	}
	_, _, keyIsNumber := textio.Number(fields[0], p.sep)
	sharesKey := bytes.Equal(fields[0], p.split(nil, first, p.sep)[0])
	followsHeader := slices.ContainsFunc(front.titles, p.headsValues)
	// A spreadsheet's errors, such as #REF!, start with a hash.
	lacksValue := len(fields) == 3 && (len(fields[2]) == 0 || fields[2][0] == '#')
	return keyIsNumber || sharesKey || followsHeader || lacksValue
}

// headsValues reports whether line is surely a header: its third field is a word like "count".
func (p *preamble) headsValues(line string) bool {
	fields := p.split(nil, []byte(line), p.sep)
	return len(fields) == 3 && textio.IsValueHeading(string(fields[2]))
}

// readHeader draws what it can from the front matter. first is the first data line.
func (p *preamble) readHeader(front *frontMatter, first []byte) error {
	p.format = "triplets separated by " + textio.SeparatorName(p.sep) + ", stored with samples first"
	m, ok := bagOfWords(front.titles, p.lines)
	if ok {
		p.format = "UCI bag of words, stored with documents first"
		p.declare(m)
		return nil
	}

	if len(front.titles) > 0 {
		p.header = front.lastTitle()
		p.stream.notef("%s: skipped %s above the data", p.file.Name, label.Few(front.titles, 3))
	} else if p.isNumberedHeader(first) && p.looksWide() {
		return p.errWide()
	}

	headings := p.headings(front)
	if headings == nil {
		return nil
	}
	if !textio.IsValueHeading(string(headings[len(headings)-1])) && p.looksWide() {
		return p.errWide()
	}
	if textio.HeadsFeaturesFirst(string(headings[0]), string(headings[1])) {
		p.handleSwappedAxes(headings)
	}
	return nil
}

// isNumberedHeader reports whether a line that passed for data could head a wide table
// whose samples are named by numbers, as "gene 0 24" does.
func (p *preamble) isNumberedHeader(line []byte) bool {
	return textio.IsNameHeading(string(p.split(nil, line, p.sep)[0]))
}

// headings returns the two or three headings of the fields, or nil if there are none to
// go by. They come from the last title, or else from the last comment. Between spaces,
// only three in a title count, since anything less could be prose.
func (p *preamble) headings(front *frontMatter) [][]byte {
	if p.stream.opts.picksFields() {
		return nil
	}
	if len(front.titles) == 0 {
		headings := p.split(nil, []byte(front.lastComment), p.sep)
		if len(headings) == 3 && p.sep != ' ' {
			return headings
		}
		return nil
	}
	headings := p.split(nil, []byte(front.lastTitle()), p.sep)
	if len(headings) == 3 || len(headings) == 2 && p.sep != ' ' {
		return headings
	}
	return nil
}

// handleSwappedAxes deals with a header that puts features before samples. A loose reading
// turns the matrix, and any other warns.
func (p *preamble) handleSwappedAxes(headings [][]byte) {
	opts := &p.stream.opts
	switch {
	case opts.Loose:
		p.transpose = !p.transpose
		p.format = strings.Replace(p.format, "samples", "features", 1)
	case !p.transpose:
		opts.remark(advice.Errorf(advice.SwapHeadedAxes,
			"%s: warning: the header says %s %s, but rows must be samples", p.file.Name, headings[0], headings[1]))
	}
}

// looksWide reports whether the lines at hand could be a wide table of two samples: all
// have two numbers, and over nine in ten a key of their own. A loose reading admits rows
// in any order, and so cannot tell.
func (p *preamble) looksWide() bool {
	const enoughLines = 1000
	if p.stream.opts.Loose {
		return false
	}
	keys := map[string]bool{}
	lines := 0
	for line := range bytes.Lines(p.ahead) {
		fields := p.split(nil, bytes.TrimRight(line, "\r\n"), p.sep)
		if len(fields) != 3 {
			continue
		}
		if !textio.LooksNumeric(fields[1]) {
			return false
		}
		keys[string(fields[0])] = true
		lines++
		if lines == enoughLines {
			break
		}
	}
	return lines > 1 && 10*len(keys) > 9*lines
}

func (p *preamble) errWide() error {
	err := advice.Errorf(advice.ReadTwoSamples,
		"a header above rows of one entry each looks like a wide table of two samples")
	return p.errorAt(p.lineNumber(), err.On(p.file.Name))
}
