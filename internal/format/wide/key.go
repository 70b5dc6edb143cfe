package wide

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/source"
)

// A lineKey names the lines of a table. One without columns numbers them.
type lineKey struct {
	columns []int
	joins   []string // what stands before each column's cell but the first
}

// keyOf joins the cells of several columns as dm-convert joins the groups of several.
func keyOf(columns ...int) lineKey {
	return lineKey{columns: columns, joins: slices.Repeat([]string{"|"}, len(columns)-1)}
}

func (l *locus) key() lineKey {
	return lineKey{columns: []int{l.chromosome.index, l.start.index, l.end.index}, joins: []string{":", "-"}}
}

func (k lineKey) numbersLines() bool { return len(k.columns) == 0 }

// appendName appends the name of a line. A field that it lacks is empty.
func (k lineKey) appendName(name []byte, fields [][]byte) []byte {
	for i, j := range k.columns {
		if i > 0 {
			name = append(name, k.joins[i-1]...)
		}
		if j < len(fields) {
			name = append(name, fields[j]...)
		}
	}
	return name
}

// previewNames returns the names of the first lines.
func (l *tableLayout) previewNames() []string {
	names := make([]string, len(l.lines))
	for i, fields := range l.lines {
		names[i] = string(l.key.appendName(nil, fields))
	}
	return names
}

// chooseKey sets l.key: as asked, or else as the known layout has it, or else by evidence.
func (l *tableLayout) chooseKey() error {
	names := l.opts.Key
	if slices.Equal(names, []string{NoKey}) && !slices.Contains(l.headings, NoKey) {
		return nil
	}
	if len(names) == 0 {
		names = l.known.key
	}
	if len(names) == 0 {
		return l.findKey()
	}

	var columns []int
	for _, name := range names {
		j, err := findColumn(l.headings, name)
		if err != nil {
			return err
		}
		columns = append(columns, j)
	}
	l.key = keyOf(columns...)
	if l.locus != nil && slices.Equal(columns, l.locus.key().columns) {
		l.key = l.locus.key()
	}
	return nil
}

// findColumn returns the column with that heading, in any case if need be, or else with that number from 1.
func findColumn(headings []string, name string) (int, error) {
	j := slices.Index(headings, name)
	if j < 0 {
		j = slices.IndexFunc(headings, func(h string) bool { return strings.EqualFold(trimHeading(h), name) })
	}
	if j >= 0 {
		return j, nil
	}
	number, err := strconv.Atoi(name)
	if err != nil || number < 1 || number > len(headings) {
		return 0, fmt.Errorf("there is no column %q; choose from %s", name, label.Few(headings, 20))
	}
	return number - 1, nil
}

// findKey takes the first column, unless that is a chromosome, row numbers or counts.
func (l *tableLayout) findKey() error {
	first := l.columns[0]
	l.key = keyOf(0)
	switch {
	case l.locus != nil && l.locus.chromosome == first:
		l.key = l.locus.key()
	case first.words > 0 || len(first.cells) == 0 || l.known.lines == alwaysSamples:
	case first.isRowNumbers() && indexHeading.MatchString(first.heading):
		l.replaceRowNumberKey()
	case cornerHeading.MatchString(first.heading) && first.heading != "", suggestsAnnotation(first.heading):
		// These are numbered features, such as Entrez IDs.
	default:
		return l.replaceNumericKey()
	}
	return nil
}

// replaceRowNumberKey takes a better key than the row numbers, if there is one.
func (l *tableLayout) replaceRowNumberKey() {
	// Under a heading such as "id" the numbers may be meant as names, so only distinct names beat them.
	mayRepeat := unnamedHeading.MatchString(l.headings[0])
	rest := l.columns[1:]
	named := firstColumn(rest, func(c *columnProfile) bool {
		if c.heading == "" || !cornerHeading.MatchString(c.heading) || c.isRowNumbers() {
			return false
		}
		if c.words > 0 {
			return mayRepeat || c.isDistinct()
		}
		return namesNumbers(c.heading) && c.isDistinct()
	})
	// Names under any other heading count only if they come next.
	next := firstColumn(rest, func(c *columnProfile) bool { return !c.isRowNumbers() })
	nextHasNames := next != nil && next.isText() && next.isDistinct()
	if nextHasNames && mayRepeat && !suggestsAnnotation(next.heading) {
		named = next
	}
	switch {
	case named != nil:
		l.key = keyOf(named.index)
	case l.locus != nil:
		l.key = l.locus.key()
	default:
		return
	}
	l.in.Note(advice.Errorf(ChooseKey, "the first column numbers the lines, so they are named by %s", l.keyHeadings()))
}

// namesNumbers reports whether a heading says that the numbers under it are names.
func namesNumbers(heading string) bool {
	return featureHeading.MatchString(heading) || sampleHeading.MatchString(heading) ||
		hasWordOf(heading, []string{"id"})
}

// replaceNumericKey serves a first column of numbers whose heading does not call them names.
func (l *tableLayout) replaceNumericKey() error {
	first := l.columns[0]
	named := firstColumn(l.columns[1:], func(c *columnProfile) bool {
		return c.words > 0 && cornerHeading.MatchString(c.heading)
	})
	if named == nil && (!first.isDistinct() || isMeasure(first.heading)) {
		named = firstColumn(l.columns[1:], func(c *columnProfile) bool { return c.isText() && c.isDistinct() })
	}
	switch {
	case named != nil:
		l.key = keyOf(named.index)
		l.in.Note(advice.Errorf(ChooseKey, "the lines are named by %s", l.keyHeadings()))
	case first.heading == "" || first.isRowNumbers():
	case !first.isDistinct() && cmp.Or(l.in.Opts.Duplicates, source.DuplicatesError) == source.DuplicatesError:
		return advice.Errorf(NumberLines,
			"no column names the lines: the first, %.60q, seems to hold counts", first.heading)
	default:
		l.in.Note(advice.Errorf(NumberLinesIfCounts,
			"warning: the lines are named by the numbers under %.60q", first.heading))
	}
	return nil
}

// keyHeadings quotes the headings of the key's columns.
func (l *tableLayout) keyHeadings() string {
	return label.Few(l.headingsOf(l.key.columns), len(l.key.columns))
}

func (l *tableLayout) headingsOf(columns []int) []string {
	var headings []string
	for _, j := range columns {
		headings = append(headings, l.headings[j])
	}
	return headings
}
