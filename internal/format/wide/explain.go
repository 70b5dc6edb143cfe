package wide

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// explainValue returns an error with the cure that suits a table, or else err.
func (r *rowReader) explainValue(j int, field []byte, err error) error {
	if doubt := r.doubtOfMeasures(); doubt != nil && !slices.Contains(r.measures(), j) {
		return fmt.Errorf("%.40q is not a count, and %w", field, doubt)
	}
	if textio.IsMissing(field) {
		return advice.Errorf(FillMissing, "the value is missing (%q)", field)
	}
	drop := func(problem string) error {
		return advice.Errorf(DropIfNoCounts, "%.40q "+problem, field).With(r.dropList(r.headings[j]))
	}
	// A word in the first line suggests a column of text. "12kb" or a spreadsheet's "#REF!" does not.
	isText := !textio.LooksNumeric(field) && !bytes.ContainsAny(field[:1], "0123456789#")
	if isText && r.rows.Names.Len() == 0 {
		return drop("is not a number")
	}

	_, _, isNumber := textio.Number(field, r.table.Sep)
	suspects := r.suspects()
	cured, ok := errors.AsType[*advice.Error](err)
	switch {
	case !ok || cured.Cure != advice.GiveRawCounts:
		return err
	case !isNumber:
		return fmt.Errorf("%.40s is not a finite number; correct it", field)
	case len(suspects) > 1 && slices.Contains(suspects, j):
		return advice.Errorf(DropIfNoCounts, "%.40q is not a count, unlike the values of other columns", field).
			With(r.dropList(r.headingsOf(suspects)...))
	case slices.Contains(suspects, j):
		return drop("is not a count")
	case r.looksEstimated():
		return advice.Errorf(RoundEstimates, "%.40s is not a count", field)
	}
	return &advice.Error{Problem: cured.Problem, Cure: GiveCounts}
}

// explainName adds a cure to the error for a line's name, if that is a repeat and other columns could name it.
func (r *rowReader) explainName(name string, err error) error {
	if _, repeated := r.rows.Names.Find(name); !repeated {
		return err
	}
	if t, isLong := r.asLongTable(); isLong {
		return advice.Errorf(PickFieldsIfLong,
			"the name %.60q is repeated, as in a long table of %.40q by %.40q and %.40q",
			name, t.values.heading, t.first.heading, t.second.heading).With(t.fields())
	}
	if doubt := r.doubtOfMeasures(); doubt != nil {
		return fmt.Errorf("the name %.60q is repeated, and %w", name, doubt)
	}
	if len(r.warned) > 0 { // any cure for the names would let those columns through
		return advice.Errorf(SettleColumns, "the name %.60q is repeated, and the columns %s may hold no counts",
			name, label.Few(r.headingsOf(r.warned), 4))
	}
	hasNames := func(c *columnProfile) bool {
		return c.isText() && c.isDistinct() && !slices.Contains(r.key.columns, c.index)
	}
	hasFeatures := func(c *columnProfile) bool { return hasNames(c) && featureHeading.MatchString(c.heading) }
	other := cmp.Or(firstColumn(r.columns, hasFeatures), firstColumn(r.columns, hasNames))
	if other != nil && len(r.opts.Key) == 0 {
		return advice.Errorf(ChooseKeyForRepeats, "the name %.60q is repeated", name).
			With(advice.ShellWord(other.heading))
	}
	return err
}

// suspects returns the counted columns that have other values than counts, if dropping them is a cure: each is
// in doubt or holds a statistic, and counts are left. Rounding would make samples of fold changes and p-values.
func (l *tableLayout) suspects() []int {
	var suspects []int
	whole := 0
	for _, j := range l.counted {
		if l.columns[j].isWhole() && l.columns[j].sum > 0 {
			whole++
		}
	}
	for _, j := range l.counted {
		c := l.columns[j]
		hardlyWhole := 4*c.fractions > 3*(c.numbers-c.zeros)
		isStatistic := hardlyWhole && whole >= 2 && len(l.lines) >= enoughLines && !l.form.includes(c)
		if !c.isWhole() && (isStatistic || slices.Contains(l.warned, j)) {
			suspects = append(suspects, j)
		}
	}
	if len(suspects) == len(l.counted) {
		return nil
	}
	return suspects
}

// looksEstimated reports whether values that are no counts are estimates of counts, as those of
// salmon and RSEM are. Many of those are whole, since their reads fit only one feature.
func (l *tableLayout) looksEstimated() bool {
	if l.known.values != counts {
		return l.known.values == estimates
	}
	var nonzeros, whole int
	for _, j := range l.counted {
		c := l.columns[j]
		if c.negatives > 0 {
			return false
		}
		nonzeros += c.numbers - c.zeros
		whole += c.numbers - c.zeros - c.fractions
	}
	return 4*whole >= nonzeros
}
