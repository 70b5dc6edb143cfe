package sheet

import (
	"time"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// warnOfDates warns of dates among names, which are those of what. If half are dates, they are meant.
func warnOfDates(notes advice.Notes, file, what string, names []string) {
	var dates []string
	for _, name := range names {
		if isDate(name) {
			dates = append(dates, name)
		}
	}
	if len(dates) > 0 && 2*len(dates) < len(names) {
		notes.Addf("warning: %s: some %s are dates (%s), as a spreadsheet renames the likes of SEPT2 and 1-2; "+
			"if so, type them again in cells formatted as text", file, what, label.Few(dates, 3))
	}
}

func isDate(name string) bool {
	if len(name) != len(time.DateOnly) || name[4] != '-' {
		return false
	}
	_, err := time.Parse(time.DateOnly, name)
	return err == nil
}
