package sheet

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// A KeyFinder finds a sheet's column of keys by the keys of the data. That is the first
// column if it has any of them, and otherwise the one that has the most.
type KeyFinder struct {
	current atomic.Pointer[keyColumn]
	opts    Options
	name    string

	mu sync.Mutex // guards the rest
	// candidates are the first column and those that could hold keys too; nil once one is chosen.
	candidates []*keyColumn
	numbered   bool  // the first column counts the rows
	err        error // of the choice
}

// A keyColumn is a sheet as it reads with the keys in one of its columns.
type keyColumn struct {
	title string // for messages
	*keyMatcher
	assignments []*assignment // by Grouping
	err         error         // why the column cannot serve, if it cannot
}

func newKeyFinder(l *selection, opts Options) (*KeyFinder, error) {
	f := &KeyFinder{opts: opts, name: l.Name}
	f.candidates = []*keyColumn{l.keyedBy(l.key)}
	if opts.Key == "" {
		f.candidates = append(f.candidates, l.otherKeyColumns()...)
	}
	if len(f.candidates) == 1 {
		f.settle(f.candidates[0])
		return f, f.err
	}
	f.numbered = areNumbered(l.rows[l.top:]) || areNumbered(l.rows[1:])
	usable := slices.IndexFunc(f.candidates, func(c *keyColumn) bool { return c.err == nil })
	f.current.Store(f.candidates[usable])
	return f, nil
}

// otherKeyColumns returns the columns past the first that could hold the keys.
func (l *selection) otherKeyColumns() []*keyColumn {
	var columns []*keyColumn
	width := widest(l.rows[l.top:])
	for column := 1; column < width; column++ {
		if slices.Contains(l.groups, column) || !l.identifies(column) {
			continue
		}
		if c := l.keyedBy(column); c.err == nil {
			columns = append(columns, c)
		}
	}
	return columns
}

// identifies reports whether a column looks like names of samples, and not like their levels or
// measurements. A name may stand on a few lines, one for each run; a number must be whole, and stand once.
func (l *selection) identifies(column int) bool {
	const mostLinesForName = 16
	lines := map[string]int{}
	for _, row := range l.rows[l.top:] {
		cell := row.cell(column)
		if isBlank(cell) {
			continue
		}
		lines[cell]++
		if lines[cell] > mostLinesForName {
			return false
		}
		if isDigits(cell) && lines[cell] > 1 || isFraction(cell) {
			return false
		}
	}
	return true
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// isFraction leaves out the likes of 1.1 and 10317.000001, which may well name samples.
func isFraction(text string) bool {
	return len(text) > 2 && (text[:2] == "0." || text[0] == '-') && isNumber(text)
}

func (l *selection) keyedBy(column int) *keyColumn {
	c := &keyColumn{title: l.title(column)}
	var keys label.Dict
	for _, row := range l.rows[l.top:] {
		if key := row.cell(column); key != "" && len(key) <= label.MaxKey {
			keys.Add(key)
		}
	}
	c.keyMatcher = newKeyMatcher(keys.List())
	for _, groupColumn := range l.groups {
		g, err := l.group(c.keys, column, groupColumn)
		if err != nil {
			c.err = err
			break
		}
		c.assignments = append(c.assignments, g)
	}
	return c
}

// title names a column by its number, and by its heading if the header is known.
func (l *selection) title(column int) string {
	title := fmt.Sprintf("column %d", column+1)
	if l.top == 0 || column == 0 {
		return title
	}
	if l.hasShortHeaderAt(l.top - 1) {
		column--
	}
	return fmt.Sprintf("%s (%.60q)", title, l.rows[l.top-1].cell(column))
}

// Settled reports whether the column of keys is known, and can serve.
func (f *KeyFinder) Settled() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.candidates == nil && f.err == nil
}

// Choose settles the column of keys by keys of the data, unless it is settled. If every row
// needs a group, the first key is enough; otherwise give them all. The error is that of a
// column that cannot serve, such as one that gives a key two groups.
func (f *KeyFinder) Choose(keys iter.Seq[string]) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.candidates == nil {
		return f.err
	}
	matches := make([]int, len(f.candidates))
	for key := range keys {
		for i, c := range f.candidates {
			if _, ok := c.keys.Find(key); ok {
				matches[i]++
			}
		}
	}

	best := slices.Index(matches, slices.Max(matches))
	if matches[0] > 0 && f.candidates[0].err == nil {
		best = 0
	}
	chosen := f.candidates[best]
	if best > 0 {
		f.opts.notes.Addf("%s: the keys are in %s", f.name, chosen.title)
	}
	// A tie casts no doubt on a first column of names: a sheet may list each sample's partner, say.
	tiesCount := best > 0 || f.numbered
	for i, other := range f.candidates {
		isRival := matches[i] > matches[best] || matches[i] == matches[best] && tiesCount
		if isRival && matches[i] > 0 && other.disagrees(chosen) {
			f.warnOfRival(chosen, other)
			break
		}
	}
	f.settle(chosen)
	return f.err
}

// disagrees reports whether c gives any of its keys another group than chosen does.
func (c *keyColumn) disagrees(chosen *keyColumn) bool {
	if c.err != nil || chosen.err != nil {
		return false
	}
	for i, g := range c.assignments {
		for id := range uint32(c.keys.Len()) {
			there, known := chosen.keys.Find(c.keys.Key(id))
			if g.of[id] != 0 && (!known || g.groupOf(id) != chosen.assignments[i].groupOf(there)) {
				return true
			}
		}
	}
	return false
}

func (f *KeyFinder) warnOfRival(chosen, rival *keyColumn) {
	f.opts.notes.Add(advice.Errorf(f.opts.NameKey,
		"warning: %s: the keys are taken from %s, but %s matches the data too, and gives other groups",
		f.name, chosen.title, rival.title))
}

func (f *KeyFinder) settle(chosen *keyColumn) {
	f.candidates = nil
	f.err = chosen.err
	if chosen.err != nil {
		return
	}
	f.current.Store(chosen)
	warnOfDates(f.opts.notes, f.name, "keys", label.Keys(chosen.keys, 0))
	for _, g := range chosen.assignments {
		warnOfDates(f.opts.notes, f.name, "groups", label.Keys(g.groups.List(), 0))
	}
	if slices.ContainsFunc(chosen.assignments, func(g *assignment) bool { return g.notUTF8 }) {
		f.opts.notes.Addf("%s: %s", f.name, label.NotUTF8)
	}
}
