package wide

import (
	"bytes"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A preview is the first lines of a table, and where its header and its data are.
type preview struct {
	lines [][][]byte
	sep   byte
	width int // of most lines that have numbers

	header       int // the index of the header, or -1
	first        int // of the first line of data
	firstCounted int // no column before this one holds counts

	// usual is where the header and the data were found before a known layout moved them.
	usual struct{ header, first int }
}

// newPreview finds the header: the widest line of words above the numbers, or a first line with
// numbers that is a header all the same. With forced, there is one in any case.
func newPreview(r *table.Reader, forced bool) *preview {
	p := &preview{lines: r.Preview(), sep: r.Sep, header: -1}
	p.width = p.usualWidth()
	for ; p.first < len(p.lines); p.first++ {
		fields := p.lines[p.first]
		switch {
		case p.isAboveHeader(fields):
		case p.header >= 0 && (p.hasNumber(fields) || filled(fields) <= filled(p.lines[p.header])):
			return p
		case !p.hasNumber(fields), forced, p.isHeaderWithNumbers(fields):
			p.header = p.first
		default:
			p.adoptComment()
			return p
		}
	}
	return p
}

func filled(fields [][]byte) int { return len(textio.TrimEmpty(fields)) }

// usualWidth returns the commonest width of the lines with numbers, and of two such the larger.
func (p *preview) usualWidth() int {
	lines := map[int]int{}
	usual := 0
	for _, fields := range p.lines {
		if isRemark(fields) || !p.hasNumber(fields) {
			continue
		}
		width := filled(fields)
		lines[width]++
		if lines[width] > lines[usual] || lines[width] == lines[usual] && width > usual {
			usual = width
		}
	}
	return usual
}

// isRemark reports whether a line is a comment, or a directive of QIIME 2. A # before a word may
// belong to a heading such as #OTU ID, or to a name.
func isRemark(fields [][]byte) bool {
	first := string(fields[0])
	if first == "" || first[0] != '#' && first[0] != '%' {
		return false
	}
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#q2:") || filled(fields) == 1
}

// isAboveHeader reports whether a line is a remark, or a title too narrow for a header. R's
// header is one cell short.
func (p *preview) isAboveHeader(fields [][]byte) bool {
	if p.header >= 0 {
		return isRemark(fields)
	}
	return isRemark(fields) || bytes.HasPrefix(fields[0], []byte("## ")) || filled(fields) < p.width-1
}

// hasNumber reports whether any cell but the first is a number.
func (p *preview) hasNumber(fields [][]byte) bool {
	return slices.ContainsFunc(fields[1:], func(field []byte) bool {
		_, _, ok := textio.Number(field, p.sep)
		return ok
	})
}

// isHeaderWithNumbers reports whether the current line, the first of its kind, names samples by numbers.
func (p *preview) isHeaderWithNumbers(fields [][]byte) bool {
	lacksCorner := filled(fields) == p.width-1 || len(fields[0]) == 0
	hasCornerHeading := cornerHeading.Match(fields[0]) && p.width > tripletWidth
	if lacksCorner || hasCornerHeading {
		return true
	}
	if p.first+1 == len(p.lines) {
		return false
	}
	next := p.lines[p.first+1]
	if !hasWord(fields[1:]) { // such as "gene 0 24"
		return textio.IsNameHeading(string(fields[0])) && !bytes.Equal(next[0], fields[0])
	}
	// Data have their words in the same columns from line to line.
	return !slices.EqualFunc(fields[1:], next[1:], func(a, b []byte) bool { return isWord(a) == isWord(b) })
}

// adoptComment serves data without a header. A comment just above them is their header, if it has a
// word for each of their columns. Spaces cut any sentence into words, so they do not count.
func (p *preview) adoptComment() {
	if p.first == 0 || p.sep == ' ' {
		return
	}
	above := p.lines[p.first-1]
	isComment := isRemark(above) && !bytes.HasPrefix(above[0], []byte("#q2:"))
	if isComment && filled(above) == p.width && !p.hasNumber(above) {
		p.header = p.first - 1
	}
}

// data returns the lines of data.
func (p *preview) data() [][][]byte {
	return slices.DeleteFunc(slices.Clone(p.lines[p.first:]), isRemark)
}

// headings returns one for each column. R's write.table leaves out the first.
func (p *preview) headings() []string {
	fields := p.lines[p.header]
	below := p.lines[min(p.first, len(p.lines)-1)]
	var headings []string
	if filled(fields) == p.width-1 && len(fields) < len(below) {
		headings = []string{""}
	}
	for _, field := range fields {
		headings = append(headings, unquoted(string(field)))
	}
	return headings
}

// unquoted removes the single quotes that deepTools puts around its headings, the first after a #.
func unquoted(heading string) string {
	inner := strings.TrimPrefix(heading, "#")
	if len(inner) > 2 && inner[0] == '\'' && inner[len(inner)-1] == '\'' {
		return inner[1 : len(inner)-1]
	}
	return heading
}

// start returns the first cells of a line, bare and with tabs between, for a pattern to match.
func (p *preview) start(line int) string {
	const mostCells = 12
	fields := textio.TrimEmpty(p.lines[line])
	cells := make([]string, min(len(fields), mostCells))
	for j := range cells {
		cells[j] = trimHeading(string(fields[j]))
	}
	return strings.Join(cells, "\t")
}

// findLine returns the first line above the numbers, or among the remarks, whose start matches. It is -1 if none does.
func (p *preview) findLine(header *pattern) int {
	for i, fields := range p.lines {
		if header.MatchString(p.start(i)) {
			return i
		}
		if i >= p.first && !isRemark(fields) {
			break
		}
	}
	return -1
}

// isOneAnnotatedSample reports whether the data are distinct names, columns of text, and one of numbers.
func (p *preview) isOneAnnotatedSample() bool {
	if p.width < tripletWidth {
		return false
	}
	lines := p.data()
	column := func(j int) *columnProfile { return profileColumn(lines, j, "", p.sep) }
	for j := range p.width - 1 {
		if column(j).numbers*2 > len(lines) {
			return false
		}
	}
	names := column(0)
	// A list of entries may look the same, so there must be a sign of genes.
	hasSummary := slices.Contains(names.texts(), NoFeatureLine)
	kind := kindOf(names.texts())
	areGenes := kind != nil && kind.axis == features && !column(1).mostlyRepeats() && len(lines) >= longRun
	return names.isDistinct() && column(p.width-1).isNumeric() && (hasSummary || areGenes)
}
