package wide

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

// evidenceLines is how many lines of a table its columns are judged by.
const evidenceLines = 2000

// A tableLayout says what the lines and the columns of a wide table are.
type tableLayout struct {
	in    *source.Matrix
	opts  Options
	known *knownLayout

	above    int // lines above the data
	headings []string
	// The first lines of data, by line and by column.
	lines   [][][]byte
	columns []*columnProfile

	firstCounted int    // no column before this one holds counts
	locus        *locus // or nil
	key          lineKey
	form         headingForm

	// samplesFirst says that the lines are the rows of the result, unless that is transposed.
	// linesAreSamples may also be set without it, where a transposition says so.
	samplesFirst, linesAreSamples bool

	counted []int // the columns that hold counts
	warned  []int // those of them that there was a warning of
	filter  lineFilter
	// below is nil unless the lines are nested ranks; see countsBelow.
	below map[string][]float64
	// lineage has the taxa above the current line, where a line names only its own.
	lineage []string
}

func newTableLayout(in *source.Matrix, opts Options, r *table.Reader) (*tableLayout, error) {
	l, err := describe(in, opts, r)
	if err != nil {
		return nil, err
	}
	if err := l.chooseKey(); err != nil {
		return nil, err
	}
	l.warnIfHeaderIsData()
	l.form = l.findHeadingForm()
	l.orient()
	if l.known.choose != nil && len(opts.KeepColumns)+len(opts.DropColumns) == 0 {
		return nil, l.known.choose(l)
	}
	if err := l.chooseColumns(); err != nil {
		return nil, err
	}

	switch {
	case l.known.newFilter != nil:
		l.filter = l.known.newFilter(l)
	case !l.linesAreSamples && !l.key.numbersLines() && l.hasNestedRanks():
		r.LookAhead(math.MaxInt, math.MaxInt) // a lower rank may come anywhere
		l.below = l.countsBelow(r.Preview()[l.above:], r.Sep)
	}
	return l, r.Err()
}

// describe finds the header, and looks at the columns below it.
func describe(in *source.Matrix, opts Options, r *table.Reader) (*tableLayout, error) {
	p := newPreview(r, false)
	if p.header < 0 { // HTSeq's summary lines come last
		const mostBytes = 4 << 20
		r.LookAhead(math.MaxInt, mostBytes)
		p = newPreview(r, false)
	}
	isHTSeq := p.header < 0 && slices.ContainsFunc(p.lines, func(fields [][]byte) bool {
		return string(fields[0]) == NoFeatureLine
	})
	if opts.From == Wide && !isHTSeq {
		p = newPreview(r, true)
	}
	known := recognize(p)
	l := &tableLayout{in: in, opts: opts, known: known, above: p.first, headings: known.headings}
	l.firstCounted = p.firstCounted
	if p.header >= 0 {
		l.headings = p.headings()
	}
	if known == &htseq {
		l.headings = append(make([]string, p.width-1), "count")
	}
	if l.headings == nil && len(opts.KeepColumns) > 0 {
		l.known = &headless
		for j := range p.width {
			l.headings = append(l.headings, strconv.Itoa(j+1))
		}
	}
	if l.headings == nil {
		return nil, advice.Errorf(AddHeader, "no header names the samples")
	}

	const evidenceBytes = 4 << 20
	r.LookAhead(l.above+evidenceLines, evidenceBytes)
	for _, fields := range r.Preview()[l.above:] {
		if l.isData(fields) {
			l.lines = append(l.lines, fields)
		}
	}
	evidence := l.evidence()
	for j, heading := range l.headings {
		l.columns = append(l.columns, profileColumn(evidence, j, heading, r.Sep))
	}
	l.locus = findLocus(l.columns)
	return l, r.Err()
}

// warnIfHeaderIsData catches a table without a header whose first line passed for one, since a count in it is spoilt.
func (l *tableLayout) warnIfHeaderIsData() {
	withoutNumbers := func(name string) string { return digits.regexp().ReplaceAllString(name, "0") }
	corner := l.headings[0]
	isAlike := len(l.lines) > 0 && withoutNumbers(corner) == withoutNumbers(string(l.lines[0][0]))
	if !isAlike || !digits.MatchString(corner) {
		return
	}
	l.in.Notef("warning: the line %.60q is taken as the header, though it is named like those below; "+
		"if it has counts, correct them or add a header", corner)
}

var digits = newPattern(`\d+`)

// isData reports whether a line below the header is neither a remark nor the header again.
func (l *tableLayout) isData(fields [][]byte) bool {
	repeatsHeader := slices.EqualFunc(fields, l.headings, func(field []byte, heading string) bool {
		return string(field) == heading
	})
	return !isRemark(fields) && !repeatsHeader
}

// evidence returns the lines to judge the columns by. A line of totals at the end would spoil a
// run of row numbers or a column of names, so it is left out.
func (l *tableLayout) evidence() [][][]byte {
	if l.known.expand != nil {
		return nil
	}
	last := len(l.lines) - 1
	if last > 1 && (len(l.lines[last][0]) == 0 || totalHeading.Match(l.lines[last][0])) {
		return l.lines[:last]
	}
	return l.lines
}

// A headingForm is the kind of name that most headings above numbers have.
type headingForm struct {
	kind        *nameKind // or nil
	first, last int       // the outermost columns with such a heading
}

func (l *tableLayout) findHeadingForm() headingForm {
	var headings []string
	for _, c := range l.columns {
		if c.isNumeric() && !slices.Contains(l.key.columns, c.index) && !c.isRowNumbers() {
			headings = append(headings, c.heading)
		}
	}
	kind := kindOf(headings)
	if kind == nil && l.known.lines == ofSamples { // what is recorded of the samples may outnumber the features
		kind = exclusiveKindAmong(headings)
	}
	if kind == nil {
		return headingForm{}
	}
	last := len(l.headings) - 1
	for !kind.pattern.MatchString(l.headings[last]) { // kindOf has found some that match
		last--
	}
	return headingForm{kind: kind, first: slices.IndexFunc(l.headings, kind.pattern.MatchString), last: last}
}

// excludes reports whether there is a form, and a column stands before or after all that have it.
func (f headingForm) excludes(c *columnProfile) bool {
	return f.kind != nil && (c.index < f.first || c.index > f.last) && !unassigned.MatchString(c.heading)
}

// includes reports whether a column is named as the features are.
func (f headingForm) includes(c *columnProfile) bool {
	return f.kind != nil && f.kind.axis == features && f.kind.pattern.MatchString(c.heading)
}

// names returns those of the counted columns.
func (l *tableLayout) names() []string {
	var names []string
	for _, j := range l.counted {
		names = append(names, strings.TrimSuffix(l.headings[j], l.known.suffix))
	}
	// Files that each have one column headed "count" can be told apart only by their own names.
	anonymous := len(l.opts.Inputs) > 1 && textio.IsValueHeading(names[0]) && !l.linesAreSamples
	if len(names) == 1 && (anonymous || l.known.perFile) {
		return []string{SampleName(l.in.Name, l.opts.Inputs)}
	}
	if l.known.perFile {
		for i := range names {
			names[i] = SampleName(l.in.Name, l.opts.Inputs) + "|" + names[i]
		}
	}
	return names
}
