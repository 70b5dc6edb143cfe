package wide

import (
	"slices"
	"strings"

	"dmkit/internal/base/label"
)

// Spreadsheets turn the genes MARCH1, SEPT2, DEC1 and OCT4 into dates, which they write in many ways.
var mangledGene = anyCase(`^(\d\d?[-. /](mar|sep|dec|oct|feb|nov|apr)[a-z]*\.?([-. /]\d+)?|` +
	`(mar|sep|dec|oct|feb|nov|apr)[-. /]\d\d|(19|20)\d\d-(0[2349]|1[012])-\d\d([ T]00:00:00)?|` +
	`\d\d?[/.]\d\d?[/.](19|20)\d\d)$`)

// recordIfDate keeps the name of a line if it looks like a date.
func (r *rowReader) recordIfDate(name string) {
	const shortest, longest = len("1-Mar"), len("2021-03-01 00:00:00")
	mayBeDate := len(name) >= shortest && len(name) <= longest && strings.ContainsAny(name[1:5], "-./ ")
	if mayBeDate && mangledGene.MatchString(name) {
		r.dates = append(r.dates, strings.Clone(name))
	}
}

// noteDates warns of dates among the names of features. If most names are dates, they are meant.
func (r *rowReader) noteDates() {
	dates, features := r.dates, r.rows.Names.Len()
	if r.linesAreSamples {
		dates = slices.DeleteFunc(r.names(), func(name string) bool { return !mangledGene.MatchString(name) })
		features = len(r.counted)
	}
	if len(dates) > 0 && len(dates) < features {
		r.in.Notef("warning: %d features are named like dates (%s), as a spreadsheet renames genes such as MARCH1 "+
			"and SEPT2; take the names from the original file", len(dates), label.Few(dates, 3))
	}
}
