package formats

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/cells"
	"dmkit/internal/input"
	"dmkit/internal/label"
	"dmkit/internal/table"
)

// SamplesFirstCorner is the first heading of a table that has samples as rows.
const SamplesFirstCorner = `sample\feature`

var (
	// What stands above the names in a wide table.
	cornerHeading = regexp.MustCompile(`(?i)^(|#.*|unnamed: 0|x|sample\\feature|(gene|feature|transcript|otu|asv|taxon|sgrna|guide|sequence|word|term|peak|ensembl|entrez|target|name|symbol|id|index|sample|cell|barcode)[a-z_. ]*)$`)
	sampleHeading = regexp.MustCompile(`(?i)^(sample|cell|barcode)`)
	// What stands above the keys in a long one.
	rowHeading = regexp.MustCompile(`(?i)^(row|doc|document|cell|barcode|sample|user)([_. ]?(id|name))?$`)
	colHeading = regexp.MustCompile(`(?i)^(col|column|word|term|token|gene|feature|item|movie|otu|asv|variable)([_. ]?(id|name))?$`)

	annotationHeading = regexp.MustCompile(`(?i)^((gene|transcript|external_gene|hgnc)[_. ]?(id(\(s\))?|name|symbol|(bio)?type|length)?|symbol|name|description|biotype|entrez\w*|sequence|` +
		`chr|chrom|chromosome|strand|(effective_?)?length|taxonomy|taxon|(consensus ?)?lineage|kingdom|phylum|class|order|family|genus|species|notes?|comments?)$`)
	locusHeading = regexp.MustCompile(`(?i)^(chr|chrom|chromosome)$`)
	spanHeading  = regexp.MustCompile(`(?i)^(start|end|stop)$`) // which without a chromosome may be samples
	totalHeading = regexp.MustCompile(`(?i)^(grand )?(totals?|sum)$`)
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
		len(cells.TrimEmpty(fields)) == 1 && (bytes.HasPrefix(fields[0], []byte("#")) || bytes.HasPrefix(fields[0], []byte("%")))
}

func hasNumber(fields [][]byte, sep byte) bool {
	return slices.ContainsFunc(fields[1:], func(field []byte) bool { _, _, ok := cells.Number(field, sep); return ok })
}

// newPreview finds the header. It is the widest line of words above the numbers, or
// a first line of numbers that looks like one. With forced, there is one in any case.
func newPreview(r *table.Reader, forced bool) (p preview) {
	p.lines, p.header = r.Preview(), -1
	widths := map[int]int{}
	for _, fields := range p.lines {
		if width := len(cells.TrimEmpty(fields)); !isRemark(fields) && hasNumber(fields, r.Sep) {
			if widths[width]++; widths[width] > widths[p.width] || widths[width] == widths[p.width] && width > p.width {
				p.width = width
			}
		}
	}
	for p.first = range p.lines {
		fields := p.lines[p.first]
		width := len(cells.TrimEmpty(fields))
		switch {
		case isRemark(fields) || width < p.width-1 && p.header < 0:
		case p.header >= 0 && (hasNumber(fields, r.Sep) || width <= len(cells.TrimEmpty(p.lines[p.header]))):
			return p
		case !hasNumber(fields, r.Sep):
			p.header = p.first
		case forced || width == p.width-1 || cornerHeading.Match(fields[0]) && p.width > 3 || len(fields[0]) == 0 || hasWord(fields[1:]) && !p.continues():
			p.header = p.first
		default:
			return p
		}
	}
	p.first = len(p.lines)
	return p
}

func isWord(field []byte) bool { return len(field) > 0 && !cells.LooksNumeric(field) }

func hasWord(fields [][]byte) bool { return slices.ContainsFunc(fields, isWord) }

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
	if len(cells.TrimEmpty(fields)) == p.width-1 && len(fields) < len(p.lines[min(p.first, len(p.lines)-1)]) {
		headings = []string{""}
	}
	for _, field := range fields {
		headings = append(headings, string(field))
	}
	return headings
}

// isWide decides between a wide table and a list of entries, from the first lines.
func (in *Input) isWide() (bool, error) {
	if in.opts.From != "" || in.opts.Fields != [3]int{} {
		return in.opts.From == Wide, nil
	}
	head, _ := in.file.Peek(in.file.Size()) // an error comes again when the file is read
	if last := bytes.LastIndexByte(head, '\n'); len(head) == in.file.Size() {
		if bytes.Count(head, []byte{'\n'}) < 4 {
			return true, nil // the lines are too long for anything else
		}
		head = head[:last]
	}
	sample, err := input.New(in.Name, bytes.NewReader(head))
	if err != nil {
		return false, err
	}
	r, err := table.NewReader(sample)
	if err != nil {
		return false, err
	}
	p := newPreview(r, false)
	if p.header >= 0 && in.pickFields(p.headings()) {
		return false, nil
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
	case cells.IsValueHeading(headings[2]) && !annotationHeading.MatchString(headings[1]), colHeading.MatchString(headings[1]) && !annotationHeading.MatchString(headings[1]), rowHeading.MatchString(headings[1]):
		return false, nil
	case hasWord(p.column(1)):
		return annotationHeading.MatchString(headings[1]) && repeats == 0 && !cells.IsValueHeading(headings[2]), nil
	case repeats == 0 && !cells.IsValueHeading(headings[2]) && (headings[0] == "" || hasWord(keys)):
		return true, nil
	case 4*repeats > len(keys) || cells.IsValueHeading(headings[2]):
		return false, nil
	}
	return false, fmt.Errorf("%s: three columns headed %s could be triplets or a table of two samples; say --from long or --from wide", in.Name, label.Few(headings, 3))
}

// pickFields finds the three columns of a long table by their headings, where they
// are not simply the only three.
func (in *Input) pickFields(headings []string) bool {
	fields := [...]int{slices.IndexFunc(headings, rowHeading.MatchString), slices.IndexFunc(headings, colHeading.MatchString), slices.IndexFunc(headings, cells.IsValueHeading)}
	if slices.Min(fields[:]) < 0 || len(headings) == 3 && fields[2] == 2 {
		return false
	}
	in.notef("taking %q as rows, %q as columns and %q as values; --fields picks others", headings[fields[0]], headings[fields[1]], headings[fields[2]])
	in.opts.Fields = [...]int{fields[0] + 1, fields[1] + 1, fields[2] + 1}
	return true
}

// A layout says what the columns of a wide table are.
type layout struct {
	format       string
	samplesFirst bool
	above        int // lines above the data
	key          int
	headings     []string
	counted      []int // the columns that hold counts
	dropped      []string
	isMothur     bool
}

func (in *Input) newLayout(r *table.Reader) (*layout, error) {
	p := newPreview(r, in.opts.From == Wide)
	l := &layout{format: "wide table", above: p.first}
	switch {
	case p.header >= 0:
		l.headings = p.headings()
	case p.width == 2:
		l.format, l.headings = "HTSeq-count", []string{"", sampleName(in.Name)}
	default:
		return nil, errors.New("no header names the samples; add one, or take the first line for it with --from wide, or pick the columns of a long table with --fields")
	}
	if l.isMothur = len(l.headings) > 3 && strings.EqualFold(strings.Join(l.headings[:2], " "), "label group") && strings.HasPrefix(l.headings[2], "num"); l.isMothur {
		l.format, l.samplesFirst, l.key = "mothur shared file", true, 1
		for j := 3; j < len(l.headings) && l.headings[j] != ""; j++ {
			l.counted = append(l.counted, j)
		}
		return l, nil
	}
	l.samplesFirst = l.headings[0] == SamplesFirstCorner

	// Names need not come first: pandas and R put row numbers there, without a heading.
	if !hasWord(p.column(0)) && !l.samplesFirst && (l.headings[0] == "" || !cornerHeading.MatchString(l.headings[0])) {
		for j := len(l.headings) - 1; j > 0; j-- {
			if hasWord(p.column(j)) && cornerHeading.MatchString(l.headings[j]) {
				l.key = j
			}
		}
	}
	for j, heading := range l.headings {
		switch {
		case j == l.key || heading == "" && (j == 0 || len(bytes.Join(p.column(j), nil)) == 0):
		case slices.Contains(in.opts.DropColumns, heading) || !l.samplesFirst && (l.isAnnotation(heading) || heading != "" && p.isText(j) || totalHeading.MatchString(heading) && p.isTotal(l, j, r.Sep)):
			l.dropped = append(l.dropped, heading)
		case heading == "":
			return nil, fmt.Errorf("column %d has values but no heading; give it one", j+1)
		default:
			l.counted = append(l.counted, j)
		}
	}
	for _, heading := range in.opts.DropColumns {
		if !slices.Contains(l.dropped, heading) {
			return nil, fmt.Errorf("there is no column %q to drop; choose from %s", heading, label.Few(l.headings, 20))
		}
	}
	if len(l.counted) == 0 {
		return nil, errors.New("no column holds counts; dm-convert --help lists the formats that can be read")
	}
	return l, nil
}

func (l *layout) isAnnotation(heading string) bool {
	return annotationHeading.MatchString(heading) || spanHeading.MatchString(heading) && slices.ContainsFunc(l.headings, locusHeading.MatchString)
}

// isText reports whether column j has words and no number, in two lines or more.
func (p *preview) isText(j int) bool {
	return len(p.lines) > p.first+1 && hasWord(p.column(j)) && !slices.ContainsFunc(p.column(j), cells.LooksNumeric)
}

// isTotal reports whether column j is the sum of the other counts in each line.
func (p *preview) isTotal(l *layout, j int, sep byte) bool {
	return !slices.ContainsFunc(p.lines[p.first:], func(fields [][]byte) bool {
		var balance float64
		for i, field := range fields[:min(len(fields), len(l.headings))] {
			if v, _, _ := cells.Number(field, sep); i == j {
				balance -= v
			} else if i != l.key && !l.isAnnotation(l.headings[i]) {
				balance += v
			}
		}
		return balance != 0
	})
}

// sampleName names the one sample of a file that has no header.
func sampleName(path string) string {
	name := path[strings.LastIndexByte(path, '/')+1:]
	for _, suffix := range []string{".gz", ".zst", ".bz2", ".txt", ".tsv", ".csv", ".tab", ".counts", ".count", ".htseq"} {
		if stem := strings.TrimSuffix(name, suffix); stem != "" {
			name = stem
		}
	}
	return name
}
