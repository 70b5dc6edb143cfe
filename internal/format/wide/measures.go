package wide

import (
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// A heading such as numReads or read_count says what is measured, and so names no sample. A table with one is a
// report on a single sample, or a list of entries.

// measureHeading matches the words of such a heading, without what is between them.
var measureHeading = newPattern(`^(n|num|number|of|raw|total|unique|tax|clone|umi|non|junction|mapped|assigned)*` +
	`(reads?|counts?|abundance|freq|frequency|mapped)(count)?$`)

func isMeasure(heading string) bool {
	return measureHeading.MatchString(strings.Join(wordsOf(heading), ""))
}

// measures returns the counted columns that have counts under the heading of a measure.
func (l *tableLayout) measures() []int {
	if l.linesAreSamples || l.known.counted != nil || len(l.opts.KeepColumns) > 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(l.counted), func(j int) bool {
		c := l.columns[j]
		return !c.isWhole() || c.sum == 0 || !isMeasure(c.heading)
	})
}

// doubtOfMeasures returns what speaks against taking the counted columns for samples, with its cure, or nil.
func (l *tableLayout) doubtOfMeasures() *advice.Error {
	measures := l.measures()
	if len(measures) == 0 {
		return nil
	}
	values := l.columns[measures[0]]
	if t, isLong := l.asLongTable(); isLong {
		return advice.Errorf(PickFieldsIfLong, "this seems a long table of %.40q by %.40q and %.40q",
			t.values.heading, t.first.heading, t.second.heading).With(t.fields())
	}
	key := l.columns[0]
	if !l.key.numbersLines() {
		key = l.columns[l.key.columns[0]]
	}
	hasKeys := slices.ContainsFunc(l.columns, func(c *columnProfile) bool { return c.isText() && c.mostlyRepeats() })
	if key.mostlyRepeats() && len(key.cells) > 1 || key.isRowNumbers() && hasKeys {
		return advice.Errorf(PickFieldsIfLong, "this seems a long table of %.40q", values.heading).
			With("SAMPLE,FEATURE," + strconv.Itoa(values.index+1) + ", with the numbers of those columns")
	}
	namesSamples := l.form.kind != nil || areReplicates(l.headingsOf(l.counted))
	isAlone := len(slices.Compact(l.headingsOf(l.counted))) == 1
	if isAlone || namesSamples || l.isSumOfOthers(values) {
		return nil
	}
	choices := l.headingsOf(measures)
	for i, heading := range choices {
		choices[i] = advice.ShellWord(heading)
	}
	return advice.Errorf(KeepOneMeasure, "the columns %s seem to be measures of one sample, and no samples",
		label.Few(l.headingsOf(l.counted), 4)).With(strings.Join(choices, " or "))
}

func (l *tableLayout) isSumOfOthers(total *columnProfile) bool {
	var others sampleBaseline
	for _, j := range l.counted {
		others.columns = append(others.columns, l.columns[j])
	}
	return len(l.counted) > 2 && others.sumsTo(total)
}
