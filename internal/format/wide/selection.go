package wide

import (
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/label"
)

// A columnSelection is what the caller has said of the columns.
type columnSelection struct {
	dropped  map[int]bool
	named    map[int]bool // kept, whatever they hold
	patterns []*pattern   // kept, if they hold numbers
}

func (l *tableLayout) newColumnSelection() (*columnSelection, error) {
	w := &columnSelection{dropped: map[int]bool{}, named: map[int]bool{}}
	for _, name := range l.opts.DropColumns {
		columns := l.columnsNamed(name)
		if len(columns) == 0 && isPattern(name) {
			columns = l.columnsMatching(compileGlob(name))
		}
		if len(columns) == 0 {
			return nil, fmt.Errorf("there is no column %q to drop; choose from %s", name, label.Few(l.headings, 20))
		}
		for _, j := range columns {
			w.dropped[j] = true
		}
	}

	for _, name := range l.opts.KeepColumns {
		columns := l.columnsNamed(name)
		for _, j := range columns {
			w.named[j] = true
		}
		if len(columns) > 0 {
			continue
		}
		pattern := compileGlob(name)
		if len(l.columnsMatching(pattern)) == 0 {
			return nil, fmt.Errorf("there is no column %q to keep; choose from %s", name, label.Few(l.headings, 20))
		}
		w.patterns = append(w.patterns, pattern)
	}
	return w, nil
}

func isPattern(name string) bool { return strings.ContainsAny(name, "*?") }

// columnsNamed returns all columns with that heading, or else the one that findColumn finds.
func (l *tableLayout) columnsNamed(name string) []int {
	var columns []int
	for j, heading := range l.headings {
		if heading == name {
			columns = append(columns, j)
		}
	}
	if columns != nil {
		return columns
	}
	j, err := l.findColumn(name)
	if err != nil {
		return nil
	}
	return []int{j}
}

func (l *tableLayout) columnsMatching(p *pattern) []int {
	var columns []int
	for j, heading := range l.headings {
		if p.MatchString(heading) {
			columns = append(columns, j)
		}
	}
	return columns
}

// hasKeepList reports whether the caller has chosen the columns to keep.
func (w *columnSelection) hasKeepList() bool { return len(w.named)+len(w.patterns) > 0 }

func (w *columnSelection) names(c *columnProfile) bool { return w.named[c.index] }

func (w *columnSelection) drops(c *columnProfile) bool {
	matches := slices.ContainsFunc(w.patterns, func(p *pattern) bool { return p.MatchString(c.heading) })
	return w.dropped[c.index] || w.hasKeepList() && !w.names(c) && !matches
}
