package sheet

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// A Grouping gives keys their groups, by one column of a sample sheet. It is safe for concurrent use.
//
// Until its [KeyFinder] has seen the data, it goes by the first column that can hold keys.
type Grouping struct {
	Name string
	// Keys is shared by the Groupings that were read together.
	Keys *KeyFinder

	index int // among those Groupings
}

// Options say what to take from a sample sheet. A column goes by its heading or its number.
type Options struct {
	// Columns hold the groups. "" is the one after the keys.
	Columns []string
	// Key is the column of keys, or "" to find it by the keys of the data.
	Key string
	// NameKey is the cure for doubt about the column of keys. It may be "".
	NameKey advice.Cure
	// KeysAreStored says that the keys of a Table are those of the data, unless Key names others.
	KeysAreStored bool

	notes advice.Notes
}

// groupings returns a Grouping for each of opts.Columns. An empty cell or NA is no group.
//
// With no heading to look for, there is no need to tell a header from data: its
// cell above the keys is simply a key that no row has.
func (g *cellGrid) groupings(opts Options) ([]*Grouping, error) {
	if len(g.rows) == 0 {
		return nil, fmt.Errorf("%s: the sheet is empty; give one with the row keys and their groups", g.Name)
	}
	l, err := g.selectColumns(opts)
	if err != nil {
		return nil, err
	}
	finder, err := newKeyFinder(l, opts)
	if err != nil {
		return nil, err
	}
	sheets := make([]*Grouping, len(opts.Columns))
	for i := range sheets {
		sheets[i] = &Grouping{Name: g.Name, Keys: finder, index: i}
	}
	return sheets, nil
}

// afterKey stands for the column that follows the keys, wherever they are.
const afterKey = -1

// A selection is a cellGrid whose named columns have been found.
type selection struct {
	*cellGrid
	top    int   // the first row of data
	key    int   // the column of keys, which is the first unless one is named
	groups []int // columns, or afterKey
}

func (g *cellGrid) selectColumns(opts Options) (*selection, error) {
	l := &selection{cellGrid: g}
	find := func(name string, otherwise int) (int, error) {
		if name == "" {
			return otherwise, nil
		}
		found, err := g.locate(name, opts.notes)
		l.top = max(l.top, found.top)
		return found.column, err
	}
	for _, name := range opts.Columns {
		column, err := find(name, afterKey)
		if err != nil {
			return nil, err
		}
		l.groups = append(l.groups, column)
	}
	var err error
	l.key, err = find(opts.Key, 0)
	return l, err
}

// An assignment is what one column says of the keys in another.
type assignment struct {
	groups            label.Dict
	of                []uint32 // by key: its group plus one, or 0
	notUTF8           bool     // a key or a group is in a legacy encoding
	startsWithHeading bool     // the first group is likely that of a header which was not asked for
	isCategorical     bool     // the column is stored so
}

// group pairs two columns. keys has those of the first.
func (l *selection) group(keys *label.List, keyColumn, groupColumn int) (*assignment, error) {
	if groupColumn == afterKey {
		groupColumn = keyColumn + 1
	}
	g := &assignment{
		of:                make([]uint32, keys.Len()),
		startsWithHeading: l.top == 0 && l.looksLikeHeader(0),
		isCategorical:     groupColumn < len(l.types) && l.types[groupColumn].Categories != nil,
	}
	for _, row := range l.rows[l.top:] {
		if isRemark(row.cell(0)) {
			continue
		}
		if err := g.add(keys, row.cell(keyColumn), row.cell(groupColumn)); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", l.Name, row.line, err)
		}
	}
	if g.groups.Len() == 0 {
		return nil, fmt.Errorf("%s: no line has a key and a group, in columns %d and %d; "+
			"fill them in, or name another column", l.Name, keyColumn+1, groupColumn+1)
	}
	return g, nil
}

func (g *assignment) add(keys *label.List, key, group string) error {
	if key == "" || isBlank(group) {
		return nil
	}
	if err := errors.Join(label.Check(key), label.Check(group)); err != nil {
		return err
	}
	g.notUTF8 = g.notUTF8 || !utf8.ValidString(key) || !utf8.ValidString(group)
	id, _ := keys.Find(key)
	if earlier := g.groupOf(id); earlier != "" && earlier != group {
		return fmt.Errorf("%.60q is in both %.60q and %.60q; keep one line for it, or name another column of groups",
			key, earlier, group)
	}
	groupID, _ := g.groups.Add(group)
	g.of[id] = groupID + 1
	return nil
}

func (g *assignment) groupOf(key uint32) string {
	if g.of[key] == 0 {
		return ""
	}
	return g.groups.Key(g.of[key] - 1)
}

func (s *Grouping) assignment() *assignment { return s.Keys.current.Load().assignments[s.index] }

// Group returns the group of a key of the data, or "" if it has none.
func (s *Grouping) Group(key string) string {
	id, ok := s.Keys.current.Load().find(key)
	if !ok {
		return ""
	}
	return s.assignment().groupOf(id)
}

// WarnOfNearMisses tells of the keys that Group was asked for, and that the sheet spells a little otherwise.
// It speaks for all Groupings that were read together.
func (s *Grouping) WarnOfNearMisses(notes advice.Notes) {
	s.Keys.current.Load().warnOfNearMisses(s.Name, notes)
}

// Groups returns the number of distinct groups, a header's included.
func (s *Grouping) Groups() int { return s.assignment().groups.Len() }

// GroupNames returns the distinct groups, in the order of the sheet.
func (s *Grouping) GroupNames() []string { return label.Keys(s.assignment().groups.List(), 0) }

// FirstKeys quotes a few keys, for a message about keys that do not match.
func (s *Grouping) FirstKeys() string { return label.Few(label.Keys(s.Keys.current.Load().keys, 0), 3) }
