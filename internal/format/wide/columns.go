package wide

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// chooseColumns sets l.counted, and says what it left out and what it doubts.
func (l *tableLayout) chooseColumns() error {
	selection, err := newColumnSelection(l.headings, l.opts)
	if err != nil {
		return err
	}
	var candidates []*columnProfile
	for _, c := range l.columns {
		blank := c.heading == "" && (c.index == 0 || c.isEmpty())
		ownField := l.known.lines == alwaysSamples && c.index < l.firstCounted // such as mothur's label
		if !blank && !ownField && !slices.Contains(l.key.columns, c.index) {
			candidates = append(candidates, c)
		}
	}
	l.findBaseline(candidates, selection)

	leftOut := map[string][]string{} // by reason
	for _, c := range candidates {
		because := l.judge(c, selection)
		if because != "" {
			leftOut[because] = append(leftOut[because], c.heading)
			continue
		}
		if c.heading == "" {
			return fmt.Errorf("column %d has values but no heading; give it one", c.index+1)
		}
		l.counted = append(l.counted, c.index)
	}
	l.noteLeftOut(leftOut)
	if len(l.counted) == 0 {
		return advice.Errorf(GiveKnownFormat, "no column holds counts")
	}
	if !selection.hasKeepList() {
		l.warnOfColumns()
	}
	return nil
}

// findBaseline takes for samples the numeric columns that nothing speaks against. If every heading
// raises a suspicion, as where all end in _norm, that is how the samples are named.
func (l *tableLayout) findBaseline(candidates []*columnProfile, selection *columnSelection) {
	numeric := slices.DeleteFunc(slices.Clone(candidates), func(c *columnProfile) bool {
		return selection.drops(c) || c.isRowNumbers() || l.isCoordinate(c) || !c.isNumeric()
	})
	columns := slices.DeleteFunc(slices.Clone(numeric), l.mayBeAnnotation)
	if len(columns) == 0 {
		columns = slices.DeleteFunc(numeric, func(c *columnProfile) bool { return annotationHeading.MatchString(c.heading) })
	}
	l.baseline = newBaseline(columns)
}

const asAsked = "were not asked for"

// judge returns why a column is left out, or "" to count it.
func (l *tableLayout) judge(c *columnProfile, selection *columnSelection) string {
	switch {
	case selection.drops(c):
		return asAsked
	case selection.named[c.index]:
		return ""
	case c.index < l.firstCounted:
		return "hold no counts"
	case l.known.counted != nil && !selection.hasKeepList():
		return l.judgeKnown(c)
	}
	for _, rule := range columnRules {
		overruled := rule.numeric && selection.hasKeepList()
		if !overruled && rule.applies(l, c) {
			return rule.because
		}
	}
	return ""
}

func (l *tableLayout) judgeKnown(c *columnProfile) string {
	if l.known.counted.MatchString(c.heading) {
		return ""
	}
	return "hold no counts"
}

func (l *tableLayout) noteLeftOut(byReason map[string][]string) {
	const shown = 12
	for _, because := range slices.Sorted(maps.Keys(byReason)) {
		note := fmt.Errorf("left out the columns %s, which %s", label.Few(byReason[because], shown), because)
		couldKeep := func(r columnRule) bool { return r.because == because && r.numeric }
		if slices.ContainsFunc(columnRules, couldKeep) {
			note = &advice.Error{Problem: note, Cure: KeepColumns}
		}
		l.in.Note(note)
	}
}

// warnOfColumns warns of the counted columns that may hold no counts.
func (l *tableLayout) warnOfColumns() {
	const mostWarnings = 10
	if l.known.counted != nil {
		return
	}
	role := "sample"
	if l.linesAreSamples {
		role = "feature"
	}
	for _, j := range l.counted {
		c := l.columns[j]
		doubt := l.doubt(c)
		if doubt == "" {
			continue
		}
		l.warned = append(l.warned, j)
		if len(l.warned) <= mostWarnings {
			warning := advice.Errorf(DropIfNoCounts, "warning: %.60q is taken as a %s, though %s",
				c.heading, role, doubt)
			l.in.Note(warning.With(l.dropList(c.heading)))
		}
	}
	if len(l.warned) > mostWarnings {
		l.in.Notef("warning: %d more columns are in doubt", len(l.warned)-mostWarnings)
	}
}

// dropList returns the columns to drop so far and some more, as one word of a shell.
func (l *tableLayout) dropList(headings ...string) string {
	list := slices.Clone(l.opts.DropColumns)
	for _, heading := range headings {
		if strings.Contains(heading, ",") {
			heading = strconv.Itoa(slices.Index(l.headings, heading) + 1)
		}
		list = append(list, heading)
	}
	return advice.ShellWord(strings.Join(list, ","))
}
