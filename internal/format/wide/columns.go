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
	candidates := slices.DeleteFunc(slices.Clone(l.columns), l.isLabelOrBlank)
	t := newRuleContext(l, slices.DeleteFunc(slices.Clone(candidates), selection.drops))

	leftOut := map[exclusion][]string{}
	for _, c := range candidates {
		switch why := l.exclusionOf(c, selection, t); {
		case why != exclusion{}:
			leftOut[why] = append(leftOut[why], c.heading)
		case c.heading == "":
			return fmt.Errorf("column %d has values but no heading; give it one", c.index+1)
		default:
			l.counted = append(l.counted, c.index)
		}
	}
	l.noteLeftOut(leftOut)
	if len(l.counted) == 0 {
		return advice.Errorf(GiveKnownFormat, "no column holds counts")
	}
	switch doubt := l.doubtOfMeasures(); {
	case doubt != nil:
		l.in.Notef("warning: %w", doubt)
	case !selection.hasKeepList() && l.known.counted == nil:
		l.warnOfColumns(t)
	}
	return nil
}

// isLabelOrBlank reports whether a column is so plainly no column of counts that it needs no note.
func (l *tableLayout) isLabelOrBlank(c *columnProfile) bool {
	blank := c.heading == "" && (c.index == 0 || c.isEmpty() || c.isText() || l.known == &htseq)
	ownField := l.known.lines == alwaysSamples && c.index < l.firstCounted // such as mothur's label
	return blank || ownField || slices.Contains(l.key.columns, c.index)
}

// exclusionOf asks the caller's selection, then the known layout, and then the rules.
func (l *tableLayout) exclusionOf(c *columnProfile, selection *columnSelection, t *ruleContext) exclusion {
	byLayout := l.known.counted != nil && !selection.hasKeepList()
	switch {
	case selection.drops(c):
		return notAskedFor
	case selection.named[c.index]:
		return exclusion{}
	case c.index < l.firstCounted, byLayout && !l.known.counted.MatchString(c.heading):
		return noCounts
	case byLayout:
		return exclusion{}
	}
	for _, rule := range exclusionRules {
		overruled := rule.numeric && selection.hasKeepList()
		if !overruled && rule.applies(t, c) {
			return rule.exclusion
		}
	}
	return exclusion{}
}

func (l *tableLayout) noteLeftOut(headings map[exclusion][]string) {
	const shown = 12
	byText := func(a, b exclusion) int { return strings.Compare(a.because, b.because) }
	for _, why := range slices.SortedFunc(maps.Keys(headings), byText) {
		note := fmt.Errorf("left out the columns %s, which %s", label.Few(headings[why], shown), why.because)
		if why.numeric {
			note = &advice.Error{Problem: note, Cure: KeepColumns}
		}
		l.in.Note(note)
	}
}

// warnOfColumns warns of the counted columns that may hold no counts.
func (l *tableLayout) warnOfColumns(t *ruleContext) {
	const mostWarnings = 10
	role, warningOf := "sample", sampleWarning
	if l.linesAreSamples {
		role, warningOf = "feature", featureWarning
	}
	for _, j := range l.counted {
		c := l.columns[j]
		if !c.isNumeric() {
			continue
		}
		reason := warningOf(t, c)
		if reason == "" {
			continue
		}
		l.warned = append(l.warned, j)
		if len(l.warned) <= mostWarnings {
			warning := advice.Errorf(DropIfNoCounts, "warning: %.60q is taken as a %s, though %s",
				c.heading, role, reason)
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
