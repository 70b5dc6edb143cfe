package wide

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

// tripletWidth is the number of fields of an entry: two keys and a value.
const tripletWidth = 3

// A Detection is what a text was found to be.
type Detection struct {
	IsWide bool
	// IsSparse says that it is svmlight or LDA-C.
	IsSparse bool
	// Of a list of entries: its fields, if they are not just the three, and whether its samples come second.
	Fields    [3]int
	SwapsKeys bool
}

// Detect decides between a wide table and a list of entries, from the first lines.
func Detect(m *source.Matrix, opts Options) (Detection, error) {
	if opts.From == Wide || opts.Fields != [3]int{} {
		return Detection{IsWide: opts.From == Wide, Fields: opts.Fields}, nil
	}
	head, _ := m.File.Peek(m.File.Size()) // an error comes again when the file is read
	if opts.From == "" && isSparse(head) {
		return Detection{IsSparse: true}, nil
	}
	p, err := peek(m, head)
	switch {
	case err != nil:
		return Detection{}, err
	case p == nil:
		return Detection{IsWide: opts.From == ""}, nil
	case opts.From == Long:
		return orientTriplets(m, opts.Samples, p), nil
	case len(opts.Key)+len(opts.KeepColumns) > 0 || isKnown(*p):
		return Detection{IsWide: true}, nil
	}

	if t, ok := findLongTable(p); ok {
		return pickFields(m, opts.Samples, t), nil
	}
	if p.width == 0 && p.header >= 0 && len(p.lines[p.header]) > tripletWidth {
		return Detection{}, fmt.Errorf("%s: no line has counts; the file is cut, or no table of counts", m.Name)
	}
	if p.width != tripletWidth || p.first == len(p.lines) {
		return Detection{IsWide: p.width > 1 && p.width != tripletWidth}, nil
	}
	isWide, err := isTwoSamples(m.Name, p)
	if isWide || err != nil {
		return Detection{IsWide: isWide}, err
	}
	return orientTriplets(m, opts.Samples, p), nil
}

// isKnown reports whether a program's own header settles that a table is wide. The headings that
// start other layouts could as well start a list of entries.
func isKnown(p preview) bool {
	known := recognize(&p)
	settled := known.counted != nil || known.expand != nil || known.newFilter != nil || known.choose != nil
	return settled || known.firstLine != nil || p.firstCounted >= tripletWidth
}

// peek previews the lines that in.File has at hand, without reading them. It returns nil if they are too
// long for anything but a wide table.
func peek(in *source.Matrix, head []byte) (*preview, error) {
	const fewestLines = 4
	if len(head) == in.File.Size() {
		if bytes.Count(head, []byte{'\n'}) < fewestLines {
			return nil, nil
		}
		head = head[:bytes.LastIndexByte(head, '\n')]
	}
	sample, err := fileio.NewInput(in.Name, bytes.NewReader(head))
	if err != nil {
		return nil, err
	}
	r, err := table.NewReader(sample)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(head, []byte("\n"+NoFeatureLine)) {
		r.LookAhead(math.MaxInt, len(head))
	}
	return newPreview(r, false), nil
}

// isTwoSamples tells a wide table of three columns from a list of triplets.
func isTwoSamples(name string, p *preview) (bool, error) {
	if p.header < 0 || len(p.headings()) < tripletWidth {
		return false, nil
	}
	t := newLongTable(p, 0, 1, 2)
	keys, second := t.first, t.second
	namesValues := textio.IsValueHeading(t.values.heading)
	annotated := annotationHeading.MatchString(second.heading) || keys.heading+second.heading == ""
	repeats := keys.repeats()
	namesLines := keys.heading == "" || keys.words > 0 || textio.IsNameHeading(keys.heading)

	switch {
	case rowHeading.MatchString(second.heading):
		return false, nil
	case (namesValues || colHeading.MatchString(second.heading)) && !annotated:
		return false, nil
	case second.words > 0: // the second column is either keys or an annotation, above one sample
		return annotated && repeats == 0 && !namesValues, nil
	case repeats == 0 && !namesValues && namesLines:
		return true, nil
	case 4*repeats > len(keys.cells) || namesValues: // a sample has several entries
		return false, nil
	}
	return false, advice.Errorf(ChooseLayout,
		"%s: three columns headed %s could be triplets or a table of two samples", name, label.Few(p.headings(), 3))
}

// A longTable is the columns of a list of entries: two of keys, and one of values.
type longTable struct{ first, second, values *columnProfile }

// fields returns its columns as --fields takes them.
func (t longTable) fields() string {
	return fmt.Sprintf("%d,%d,%d", t.first.index+1, t.second.index+1, t.values.index+1)
}

func newLongTable(p *preview, first, second, values int) longTable {
	headings := make([]string, max(first, second, values)+1)
	if p.header >= 0 {
		copy(headings, p.headings())
	}
	lines := p.data()
	return longTable{
		first:  profileColumn(lines, first, headings[first], p.sep),
		second: profileColumn(lines, second, headings[second], p.sep),
		values: profileColumn(lines, values, headings[values], p.sep),
	}
}

// findLongTable looks for a list of entries among other columns, or in another order.
func findLongTable(p *preview) (t longTable, ok bool) {
	if p.header < 0 {
		return t, false
	}
	headings := p.headings()
	values := slices.IndexFunc(headings, textio.IsValueHeading)
	if strings.Join(headings, " ") == " i j x" { // R's summary of a sparse matrix, with its row names
		values = 3
	}
	if values < 0 || len(headings) == tripletWidth && values == 2 {
		return t, false
	}
	first, second, ok := findKeyColumns(p, values)
	if !ok {
		return t, false
	}
	return newLongTable(p, first, second, values), true
}

// pickFields returns the fields of a list of entries, with its samples first.
func pickFields(m *source.Matrix, samples Orientation, t longTable) Detection {
	m.Opts.Use(advice.OptionSamples)
	// Headings have already put the samples first. As in orient, a transposition is not undone.
	unsettled := !m.Opts.Transpose && !rowHeading.MatchString(t.first.heading)
	samplesSecond := unsettled && t.orientationEvidence().favoursSecond()
	if samples != "" {
		samplesSecond = (samples == InCols) == (t.first.index < t.second.index)
	}
	if samplesSecond {
		t.first, t.second = t.second, t.first
	}
	m.Note(advice.Errorf(PickOtherFields, "taking %q as rows, %q as columns and %q as values",
		t.first.heading, t.second.heading, t.values.heading))
	return Detection{Fields: [3]int{t.first.index + 1, t.second.index + 1, t.values.index + 1}}
}

// findKeyColumns returns the two columns that name the entries: by their headings, or because
// nothing else but row numbers stands beside the values.
func findKeyColumns(p *preview, values int) (first, second int, ok bool) {
	headings := p.headings()
	first = slices.IndexFunc(headings, rowHeading.MatchString)
	second = slices.IndexFunc(headings, colHeading.MatchString)
	if first >= 0 && second >= 0 {
		return first, second, true
	}

	const mostColumns = 30 // beyond that, a column headed "count" is a word or a sample
	if len(headings) > mostColumns {
		return 0, 0, false
	}
	var keys []*columnProfile
	for j, heading := range headings {
		c := profileColumn(p.data(), j, heading, p.sep)
		isIndex := indexHeading.MatchString(heading) && c.isRowNumbers()
		if j != values && !isIndex {
			keys = append(keys, c)
		}
	}
	if len(keys) > 2 {
		keys = []*columnProfile{
			firstColumn(keys, func(c *columnProfile) bool { return sampleHeading.MatchString(c.heading) }),
			firstColumn(keys, func(c *columnProfile) bool { return featureHeading.MatchString(c.heading) }),
		}
	}
	if len(keys) != 2 || keys[0] == nil || keys[1] == nil {
		return 0, 0, false
	}
	// A name and an annotation above one sample look the same, but no name would be repeated.
	isList := keys[1].repeats() > 0 && (keys[0].repeats() > 0 || !suggestsAnnotation(keys[1].heading))
	return keys[0].index, keys[1].index, isList || headings[values] == "x"
}

// asLongTable looks at a table whose names are repeated. It is a list of entries if a column of
// text, mostly repeated too, tells the lines of each name apart.
func (l *tableLayout) asLongTable() (t longTable, ok bool) {
	if len(l.key.columns) != 1 || !l.columns[l.key.columns[0]].mostlyRepeats() {
		return t, false
	}
	t.first = l.columns[l.key.columns[0]]
	t.second = firstColumn(l.columns, func(c *columnProfile) bool {
		return c.isText() && c.mostlyRepeats() && countPairs(t.first, c) == len(c.cells)
	})
	if t.second == nil { // few features may recur among the first lines
		t.second = firstColumn(l.columns, func(c *columnProfile) bool {
			return c != t.first && featureHeading.MatchString(c.heading) && countPairs(t.first, c) == len(c.cells)
		})
	}
	if t.second == nil {
		return t, false
	}
	// A year or a depth is the same for all entries of one key.
	t.values = firstColumn(l.columns, func(c *columnProfile) bool {
		varies := !c.isDeterminedBy(t.first) && !c.isDeterminedBy(t.second)
		return varies && l.couldHoldValues(c)
	})
	if measures := l.measures(); len(measures) > 0 {
		t.values = l.columns[measures[0]]
	}
	if t.orientationEvidence().favoursSecond() {
		t.first, t.second = t.second, t.first
	}
	return t, t.values != nil
}

func (t longTable) orientationEvidence() evidence {
	var e evidence
	e.addNames(true, "the first keys", kindOf(t.first.texts()))
	e.addNames(false, "the second keys", kindOf(t.second.texts()))
	e.addHeading(true, "the first keys", t.first.heading)
	e.addHeading(false, "the second keys", t.second.heading)
	return e
}

func (e evidence) favoursSecond() bool { return e.forSecond.strength > e.forFirst.strength }

// orientTriplets swaps the keys of triplets whose samples come second.
//
// Triplets without a header are what the tools themselves write, and they may have been transposed
// on purpose. So those are never swapped unasked. Nor is a list that is to be transposed, as in orient.
func orientTriplets(m *source.Matrix, samples Orientation, p *preview) Detection {
	m.Opts.Use(advice.OptionSamples)
	t := newLongTable(p, 0, 1, 2)
	headed := p.header >= 0
	swappedByReader := headed && textio.HeadsFeaturesFirst(t.first.heading, t.second.heading)
	e := t.orientationEvidence()
	switch {
	case samples != "":
		return Detection{SwapsKeys: (samples == InCols) != swappedByReader}
	case swappedByReader || m.Opts.Transpose || !e.favoursSecond():
	case headed:
		m.Note(advice.Errorf(SamplesFirstIfNot, "taking the second keys as samples, since %s", e.forSecond.reason))
		return Detection{SwapsKeys: true}
	case e.forSecond.strength == strong:
		m.Note(advice.Errorf(SamplesSecondIfSo, "warning: the first keys are taken as samples, though %s",
			e.forSecond.reason))
	}
	return Detection{}
}

// couldHoldValues reports whether a column would pass as the values of a long table. Percentages do not.
func (l *tableLayout) couldHoldValues(c *columnProfile) bool {
	return slices.Contains(l.counted, c.index) && !suggestsAnnotation(c.heading) && (c.isWhole() || l.in.Opts.Reals)
}
