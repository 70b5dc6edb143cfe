package wide

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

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

func newLayout(in *source.Input, r *table.Reader) (*layout, error) {
	p := newPreview(r, in.Opts.From == source.Wide)
	l := &layout{format: "wide table", above: p.first}
	switch {
	case p.header >= 0:
		l.headings = p.headings()
	case p.width == 2:
		l.format, l.headings = "HTSeq-count", []string{"", sampleName(in.Name)}
	default:
		return nil, advice.Errorf(AddHeader, "no header names the samples")
	}
	if l.isMothur = len(l.headings) > 3 && l.headings[3] != "" && strings.EqualFold(strings.Join(l.headings[:2], " "), "label group") && strings.HasPrefix(l.headings[2], "num"); l.isMothur {
		l.format, l.samplesFirst, l.key = "mothur shared file", true, 1
		for j := 3; j < len(l.headings) && l.headings[j] != ""; j++ {
			l.counted = append(l.counted, j)
		}
		return l, nil
	}
	l.samplesFirst = l.headings[0] == source.SamplesFirstCorner

	// Names need not come first: pandas and R put row numbers there, without a heading.
	if !hasWord(p.column(0)) && !l.samplesFirst && (l.headings[0] == "" || !cornerHeading.MatchString(l.headings[0])) {
		for j := len(l.headings) - 1; j > 0; j-- {
			if hasWord(p.column(j)) && cornerHeading.MatchString(l.headings[j]) {
				l.key = j
			}
		}
	}
	// With Transpose the headings are likely features, and a word may well be "length".
	hasLocus := slices.ContainsFunc(l.headings, locusHeading.MatchString)
	for j, heading := range l.headings {
		switch {
		case j == l.key || heading == "" && (j == 0 || len(bytes.Join(p.column(j), nil)) == 0):
		case slices.Contains(in.Opts.DropColumns, heading) || !l.samplesFirst && (l.isAnnotation(heading) && (!in.Opts.Transpose || hasLocus || hasWord(p.column(j))) || heading != "" && p.isText(j) || totalHeading.MatchString(heading) && p.isTotal(l, j, r.Sep)):
			l.dropped = append(l.dropped, heading)
		case heading == "":
			return nil, fmt.Errorf("column %d has values but no heading; give it one", j+1)
		default:
			l.counted = append(l.counted, j)
		}
	}
	for _, heading := range in.Opts.DropColumns {
		if !slices.Contains(l.dropped, heading) {
			return nil, fmt.Errorf("there is no column %q to drop; choose from %s", heading, label.Few(l.headings, 20))
		}
	}
	if len(l.counted) == 0 {
		return nil, advice.Errorf(GiveKnownFormat, "no column holds counts")
	}
	return l, nil
}

func (l *layout) isAnnotation(heading string) bool {
	return annotationHeading.MatchString(heading) || spanHeading.MatchString(heading) && slices.ContainsFunc(l.headings, locusHeading.MatchString)
}

// isText reports whether column j has words and no number, in two lines or more.
func (p *preview) isText(j int) bool {
	return len(p.lines) > p.first+1 && hasWord(p.column(j)) && !slices.ContainsFunc(p.column(j), textio.LooksNumeric)
}

// isTotal reports whether column j is the sum of the other counts in each line.
func (p *preview) isTotal(l *layout, j int, sep byte) bool {
	return !slices.ContainsFunc(p.lines[p.first:], func(fields [][]byte) bool {
		var balance float64
		for i, field := range fields[:min(len(fields), len(l.headings))] {
			if v, _, _ := textio.Number(field, sep); i == j {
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
