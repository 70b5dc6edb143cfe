package wide

import (
	"fmt"
	"strings"

	"dmkit/internal/base/label"
)

// A columnSelection is what Options.DropColumns and Options.KeepColumns say of each column, by its index.
type columnSelection struct {
	dropped map[int]bool
	named   map[int]bool // kept, whatever they hold
	matched map[int]bool // by a pattern, and kept if they hold numbers
}

func newColumnSelection(headings []string, opts Options) (*columnSelection, error) {
	s := &columnSelection{dropped: map[int]bool{}, named: map[int]bool{}, matched: map[int]bool{}}
	for _, name := range opts.DropColumns {
		found := markNamed(s.dropped, headings, name)
		if !found && strings.ContainsAny(name, "*?") {
			found = mark(s.dropped, headings, compileGlob(name).MatchString)
		}
		if !found {
			return nil, fmt.Errorf("there is no column %q to drop; choose from %s", name, label.Few(headings, 20))
		}
	}
	for _, name := range opts.KeepColumns {
		found := markNamed(s.named, headings, name) || mark(s.matched, headings, compileGlob(name).MatchString)
		if !found {
			return nil, fmt.Errorf("there is no column %q to keep; choose from %s", name, label.Few(headings, 20))
		}
	}
	return s, nil
}

// markNamed adds to the set all columns with that heading, or else the one that findColumn finds.
func markNamed(set map[int]bool, headings []string, name string) (found bool) {
	if mark(set, headings, func(heading string) bool { return heading == name }) {
		return true
	}
	j, err := findColumn(headings, name)
	if err == nil {
		set[j] = true
	}
	return err == nil
}

// mark adds to the set the columns whose headings match.
func mark(set map[int]bool, headings []string, matches func(string) bool) (found bool) {
	for j, heading := range headings {
		if matches(heading) {
			set[j] = true
			found = true
		}
	}
	return found
}

// hasKeepList reports whether the caller has chosen the columns to keep.
func (s *columnSelection) hasKeepList() bool { return len(s.named)+len(s.matched) > 0 }

func (s *columnSelection) drops(c *columnProfile) bool {
	return s.dropped[c.index] || s.hasKeepList() && !s.named[c.index] && !s.matched[c.index]
}
