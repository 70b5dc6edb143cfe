package wide

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

// A preview is the first lines of a table.
type preview struct {
	lines  [][][]byte
	header int // the index of the header, or -1
	first  int // of the first line of data
	width  int
}

func isRemark(fields [][]byte) bool {
	return bytes.HasPrefix(fields[0], []byte("# ")) || string(fields[0]) == "#" || bytes.HasPrefix(fields[0], []byte("#q2:")) ||
		len(textio.TrimEmpty(fields)) == 1 && (bytes.HasPrefix(fields[0], []byte("#")) || bytes.HasPrefix(fields[0], []byte("%")))
}

func hasNumber(fields [][]byte, sep byte) bool {
	return slices.ContainsFunc(fields[1:], func(field []byte) bool { _, _, ok := textio.Number(field, sep); return ok })
}

// newPreview finds the header. It is the widest line of words above the numbers, or
// a first line of numbers that looks like one. With forced, there is one in any case.
func newPreview(r *table.Reader, forced bool) (p preview) {
	p.lines, p.header = r.Preview(), -1
	widths := map[int]int{}
	for _, fields := range p.lines {
		if width := len(textio.TrimEmpty(fields)); !isRemark(fields) && hasNumber(fields, r.Sep) {
			if widths[width]++; widths[width] > widths[p.width] || widths[width] == widths[p.width] && width > p.width {
				p.width = width
			}
		}
	}
	for p.first = range p.lines {
		fields := p.lines[p.first]
		width := len(textio.TrimEmpty(fields))
		switch {
		case isRemark(fields) || width < p.width-1 && p.header < 0:
		case p.header >= 0 && (hasNumber(fields, r.Sep) || width <= len(textio.TrimEmpty(p.lines[p.header]))):
			return p
		case !hasNumber(fields, r.Sep):
			p.header = p.first
		case forced || width == p.width-1 || cornerHeading.Match(fields[0]) && p.width > 3 || p.namesNumberedSamples() || len(fields[0]) == 0 || hasWord(fields[1:]) && !p.continues():
			p.header = p.first
		default:
			return p
		}
	}
	p.first = len(p.lines)
	return p
}

func isWord(field []byte) bool { return len(field) > 0 && !textio.LooksNumeric(field) }

func hasWord(fields [][]byte) bool { return slices.ContainsFunc(fields, isWord) }

// namesNumberedSamples reports whether the current line is a header such as "gene 0 24".
func (p *preview) namesNumberedSamples() bool {
	fields := p.lines[p.first]
	return textio.IsNameHeading(string(fields[0])) && !hasWord(fields[1:]) && p.first+1 < len(p.lines) && !bytes.Equal(p.lines[p.first+1][0], fields[0])
}

// continues reports whether the next line has words where the current one has.
func (p *preview) continues() bool {
	return p.first+1 == len(p.lines) ||
		slices.EqualFunc(p.lines[p.first][1:], p.lines[p.first+1][1:], func(a, b []byte) bool { return isWord(a) == isWord(b) })
}

// column returns a column's cells in the lines of data.
func (p *preview) column(j int) (column [][]byte) {
	for _, fields := range p.lines[p.first:] {
		if j < len(fields) && !isRemark(fields) {
			column = append(column, fields[j])
		}
	}
	return column
}

// headings returns one for each column. R's write.table leaves out the first.
func (p *preview) headings() (headings []string) {
	fields := p.lines[p.header]
	if len(textio.TrimEmpty(fields)) == p.width-1 && len(fields) < len(p.lines[min(p.first, len(p.lines)-1)]) {
		headings = []string{""}
	}
	for _, field := range fields {
		headings = append(headings, string(field))
	}
	return headings
}

// Detect decides between a wide table and a list of entries, from the first lines. For a
// long table whose headings name its fields, it sets in.Opts.Fields.
func Detect(in *source.Input) (bool, error) {
	if in.Opts.From != "" || in.Opts.Fields != [3]int{} {
		return in.Opts.From == source.Wide, nil
	}
	head, _ := in.File.Peek(in.File.Size()) // an error comes again when the file is read
	if last := bytes.LastIndexByte(head, '\n'); len(head) == in.File.Size() {
		if bytes.Count(head, []byte{'\n'}) < 4 {
			return true, nil // the lines are too long for anything else
		}
		head = head[:last]
	}
	sample, err := fileio.NewInput(in.Name, bytes.NewReader(head))
	if err != nil {
		return false, err
	}
	r, err := table.NewReader(sample)
	if err != nil {
		return false, err
	}
	p := newPreview(r, false)
	if p.header >= 0 && pickFields(in, p.headings()) {
		return false, nil
	}
	if p.width == 0 && p.header >= 0 && len(p.lines[p.header]) > 3 {
		return false, fmt.Errorf("%s: no line has counts; the file is cut, or no table of counts", in.Name)
	}
	if p.width != 3 || p.first == len(p.lines) {
		return p.width > 1 && p.width != 3, nil
	}

	keys, distinct := p.column(0), &label.Dict{}
	for _, key := range keys {
		distinct.Add(string(key[:min(len(key), label.MaxKey)]))
	}
	if p.header < 0 || len(p.headings()) < 3 {
		return false, nil
	}
	headings, repeats := p.headings(), len(keys)-distinct.Len()
	switch {
	case textio.IsValueHeading(headings[2]) && !annotationHeading.MatchString(headings[1]), colHeading.MatchString(headings[1]) && !annotationHeading.MatchString(headings[1]), rowHeading.MatchString(headings[1]):
		return false, nil
	case hasWord(p.column(1)):
		return annotationHeading.MatchString(headings[1]) && repeats == 0 && !textio.IsValueHeading(headings[2]), nil
	case repeats == 0 && !textio.IsValueHeading(headings[2]) && (headings[0] == "" || hasWord(keys) || textio.IsNameHeading(headings[0])):
		return true, nil
	case 4*repeats > len(keys) || textio.IsValueHeading(headings[2]):
		return false, nil
	}
	return false, advice.Errorf(ChooseLayout,
		"%s: three columns headed %s could be triplets or a table of two samples", in.Name, label.Few(headings, 3))
}

// pickFields finds the three columns of a long table by their headings, where they
// are not simply the only three.
func pickFields(in *source.Input, headings []string) bool {
	fields := [...]int{slices.IndexFunc(headings, rowHeading.MatchString), slices.IndexFunc(headings, colHeading.MatchString), slices.IndexFunc(headings, textio.IsValueHeading)}
	if strings.Join(headings, " ") == " i j x" { // R's summary of a sparse matrix, with its row names
		fields = [...]int{1, 2, 3}
	}
	if slices.Min(fields[:]) < 0 || len(headings) == 3 && fields[2] == 2 {
		return false
	}
	in.Note(advice.Errorf(PickOtherFields, "taking %q as rows, %q as columns and %q as values",
		headings[fields[0]], headings[fields[1]], headings[fields[2]]))
	in.Opts.Fields = [...]int{fields[0] + 1, fields[1] + 1, fields[2] + 1}
	return true
}
