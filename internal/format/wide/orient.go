package wide

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
)

// A table has two lists of names. In a wide table the first is the lines and the second the
// headings. In a long table they are its first and its second column of keys.

// A clue is a reason to think that one of the two lists is the samples.
type clue struct {
	strength strength // 0 for no clue
	reason   string
}

// evidence holds the best clue for each of the two lists.
type evidence struct{ forFirst, forSecond clue }

// add takes a clue that a list, the first or the second, stands for an axis.
func (e *evidence) add(inFirst bool, is axis, c clue) {
	best := &e.forSecond
	if inFirst == (is == samples) {
		best = &e.forFirst
	}
	if c.strength > best.strength {
		*best = c
	}
}

// addNames takes the clue, if any, from the form of a list's names. where says which list that is.
func (e *evidence) addNames(inFirst bool, where string, kind *nameKind) {
	if kind != nil {
		e.add(inFirst, kind.axis, clue{kind.strength, where + " are " + kind.what})
	}
}

// addHeading takes the clue, if any, from the heading above a list. It is weak, since a word in
// the corner of a wide table may as well speak of the headings beside it.
func (e *evidence) addHeading(inFirst bool, where, heading string) {
	c := clue{weak, fmt.Sprintf("%s are headed %.40q", where, heading)}
	switch {
	case sampleHeading.MatchString(heading), placeHeading.MatchString(heading):
		e.add(inFirst, samples, c)
	case featureHeading.MatchString(heading):
		e.add(inFirst, features, c)
	}
}

// orientationEvidence gathers the evidence on a wide table.
func (l *tableLayout) orientationEvidence() evidence {
	names := l.previewNames()
	lineKind := kindOf(names)
	corner := ""
	if !l.key.numbersLines() {
		corner = l.headings[l.key.columns[0]]
	}

	var e evidence
	e.addNames(true, "the lines' names", lineKind)
	e.addNames(false, "the headings", l.form.kind)
	e.addHeading(true, "the lines", corner)
	if l.locus != nil {
		e.add(true, features, clue{strong, "the lines have genomic coordinates"})
	}

	// Samples may be named after the genes that were knocked out in them. So a heading that calls
	// the lines features stands up to any other clue, if the lines bear it out.
	likeFeatures := l.isTall() || lineKind != nil && lineKind.axis == features
	if likeFeatures && featureHeading.MatchString(corner) {
		e.add(true, features, clue{strong, fmt.Sprintf("they are headed %.40q and look the part", corner)})
	}

	// These are no clues on their own, but they are enough to stop a weak one.
	switch {
	case e.forFirst.strength != weak:
	case l.isTall():
		e.add(true, features, clue{weak, "there are many lines and few columns"})
	case l.form.kind == nil && areReplicates(l.headings[1:]) && !mostlyInSeries(names):
		e.add(false, samples, clue{weak, "the headings are numbered like replicates"})
	}
	return e
}

// isTall: hundreds of lines under a few headings are far more often genes than samples.
func (l *tableLayout) isTall() bool {
	const manyLines, fewColumns = 500, 50
	return len(l.columns[0].cells) >= manyLines && len(l.columns) <= fewColumns
}

func mostlyInSeries(names []string) bool { return 2*len(inSeries(names)) > len(names) }

// areReplicates reports whether headings are numbered as the replicates of conditions are, WT1, WT2, KO1.
// A lone small letter before the numbers, as in g1, g2, says nothing of what they are.
func areReplicates(headings []string) bool {
	return mostlyInSeries(headings) && !slices.ContainsFunc(headings, letterAndNumber.MatchString)
}

var letterAndNumber = newPattern(`^[a-rt-z]\d+$`) // but s1 is a sample

// orient decides whether the lines are samples.
//
// Whoever asks for a transposition without saying where the samples are has looked at the table,
// and wants its lines as rows. So evidence that they are samples must not turn it a second time.
func (l *tableLayout) orient() {
	switch {
	case l.opts.Samples != "":
		l.samplesFirst = l.opts.Samples == InRows
		l.linesAreSamples = l.samplesFirst
		return
	case l.known.lines == alwaysSamples:
		l.samplesFirst = true
		l.linesAreSamples = true
		return
	}

	e := l.orientationEvidence()
	switch l.known.lines {
	case ofSamples:
		e = evidence{forFirst: clue{strong, "this is a " + l.known.name}}
	case ofFeatures:
		e = evidence{forSecond: clue{strength: strong}}
	case byEvidence, alwaysSamples:
	}
	if l.in.Opts.Transpose {
		l.linesAreSamples = e.forFirst.strength >= e.forSecond.strength
		return
	}

	switch {
	case e.forFirst.strength > e.forSecond.strength:
		l.samplesFirst = true
		l.linesAreSamples = true
		l.in.Note(advice.Errorf(SamplesInCols, "taking the lines as samples, since %s", e.forFirst.reason))
	case e.forFirst.strength == e.forSecond.strength && e.forFirst.strength > 0:
		l.in.Note(advice.Errorf(SamplesInRows, "warning: the lines are taken as features, since %s, though %s",
			e.forSecond.reason, e.forFirst.reason))
	case e.forFirst.strength+e.forSecond.strength == 0 && !l.looksUsual():
		l.in.Note(advice.Errorf(SamplesInRows,
			"warning: the lines are taken as features, though nothing shows what they are"))
	}
}

// looksUsual reports whether a table without clues at least has the look of features by samples.
func (l *tableLayout) looksUsual() bool {
	const fewestColumns = 3 // with the names; one column of counts is one sample
	return len(l.columns) < fewestColumns || l.isTall() || areReplicates(l.headings[1:]) ||
		slices.ContainsFunc(l.previewNames(), letterAndNumber.MatchString)
}
