package sheet

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// isBlank reports whether a cell holds no group.
func isBlank(text string) bool { return text == "" || text == "NA" }

// isMissing reports whether a cell stands for no value. "none" and "-" may well be levels of a treatment.
//
// A covariate must not have such a cell. As a group it counts unless it is blank, since scripts
// depend on that, and [Grouping.WarnOfSpellings] says so.
func isMissing(text string) bool {
	return textio.IsMissing([]byte(text)) && !strings.EqualFold(text, "none") && text != "-"
}

// parseNumber admits a decimal comma, since a sheet's cell is already cut from its line.
func parseNumber(text string) (float64, bool) {
	v, _, ok := textio.Number([]byte(text), ';')
	return v, ok
}

// WarnOfSpellings warns of groups that are unlikely to be meant: missing values, and one group spelt in two ways.
func (s *Grouping) WarnOfSpellings(notes advice.Notes) {
	missing := slices.DeleteFunc(s.GroupNames(), func(name string) bool { return !isMissing(name) })
	if len(missing) > 0 {
		notes.Addf("warning: %s: %s counts as a group; if it is a missing value, write NA or leave the cell empty",
			s.Name, label.Few(missing, 3))
	}
	s.warnOfVariants(notes)
}

// warnOfVariants warns of groups that differ only by case or spaces, or are the same number.
func (s *Grouping) warnOfVariants(notes advice.Notes) {
	const mostWarnings = 3
	a := s.assignment()
	sizes := make([]int, a.groups.Len()+1)
	for _, group := range a.of {
		sizes[group]++
	}
	sizes = sizes[1:] // without the keys that have none
	variants := map[string][]string{}
	for group, name := range s.GroupNames() {
		plain := strings.ToLower(strings.Join(strings.Fields(name), ""))
		if v, ok := parseNumber(name); ok && math.Abs(v) < textio.MaxCount {
			plain = strconv.FormatFloat(v, 'g', -1, 64)
		}
		if group > 0 || sizes[0] > 1 || !a.startsWithHeading {
			variants[plain] = append(variants[plain], fmt.Sprintf("%.60q (%d rows)", name, sizes[group]))
		}
	}
	maps.DeleteFunc(variants, func(_ string, names []string) bool { return len(names) == 1 })
	for _, plain := range slices.Sorted(maps.Keys(variants))[:min(len(variants), mostWarnings)] {
		how := "differ only by case or spaces"
		if isNumber(plain) {
			how = "are the same number"
		}
		slices.Sort(variants[plain])
		notes.Addf("warning: %s: the groups %s %s; if they are one group, spell them alike",
			s.Name, strings.Join(variants[plain], ", "), how)
	}
}

// Number returns the value of a key of the data as a number, which is NaN if that is missing.
func (s *Grouping) Number(key string) (float64, error) {
	text := s.Group(key)
	v, ok := parseNumber(text)
	switch {
	case ok:
		return v, nil
	case textio.IsMissing([]byte(text)):
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("%s gives it %.60q, which is no number; correct the sheet, or name another column",
		s.Name, text)
}
