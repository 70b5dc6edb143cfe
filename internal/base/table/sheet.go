package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// A Sheet gives keys their groups.
type Sheet struct {
	Name string
	// NotUTF8 is set if a key or a group is in a legacy encoding.
	NotUTF8 bool

	keys   *label.List
	groups *label.List
	of     []uint32 // by key
}

// ReadSheet reads a sample sheet whose first column holds the keys, and returns a
// Sheet for each of the named columns. A column goes by its heading or its number,
// and "" is the second. An empty cell or NA is no group.
//
// With no heading to look for, there is no need to tell a header from data: its
// first cell is simply a key that no row has.
func ReadSheet(file *fileio.Input, columns ...string) ([]*Sheet, error) {
	r, err := NewReader(file)
	if err != nil {
		return nil, err
	}
	builders := make([]sheetBuilder, len(columns))
	headLines := 0
	for i, column := range columns {
		field, above, err := findColumn(r.Preview(), column)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		builders[i].field = field
		headLines = max(headLines, above)
	}
	for line := 0; r.Scan(); line++ {
		if line < headLines {
			continue
		}
		for i := range builders {
			if err := builders[i].add(r.Fields); err != nil {
				return nil, r.Wrap(err)
			}
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}

	var sheets []*Sheet
	for i := range builders {
		b := &builders[i]
		if b.keys.Len() == 0 {
			return nil, fmt.Errorf("%s: no line has a key and a group; "+
				"put the keys in the first column and the groups in another", r.Name)
		}
		sheets = append(sheets, &Sheet{
			Name:    r.Name,
			NotUTF8: b.notUTF8,
			keys:    b.keys.List(),
			groups:  b.groups.List(),
			of:      b.of,
		})
	}
	return sheets, nil
}

// findColumn returns a column's index, and the number of lines above its data.
func findColumn(preview [][][]byte, column string) (field, above int, err error) {
	if column == "" {
		return 1, 0, nil
	}
	if preview == nil {
		return 0, 0, errors.New("the sheet is empty; give one with the row keys and their groups")
	}
	number, notNumber := strconv.Atoi(column)
	var widest []string // the likeliest header so far; a narrower line is a title
	for i, fields := range preview {
		headings := texts(fields)
		field = slices.Index(headings, column)
		if field < 0 && notNumber != nil {
			field = slices.IndexFunc(headings, func(heading string) bool { return strings.EqualFold(heading, column) })
		}
		// Only the first line can have a number for a heading.
		isPosition := notNumber == nil && (i > 0 || field < 0)
		if isPosition && number >= 1 && number <= len(fields) {
			return number - 1, 0, nil
		}

		var next [][]byte
		if i+1 < len(preview) {
			next = preview[i+1]
		}
		filled := len(textio.TrimEmpty(fields))
		isHeader := filled >= len(widest) && (filled > 1 || len(next) == 2)
		if field >= 0 && isHeader {
			if len(textio.TrimEmpty(next)) == len(fields)+1 { // R's header has no cell above the keys
				field++
			}
			return field, i + 1, nil
		}
		isComment := strings.HasPrefix(headings[0], "# ") && next != nil
		if filled > len(widest) && !isComment {
			widest = headings[:filled]
		}
	}
	return 0, 0, fmt.Errorf("there is no column %q; choose from %s", column, label.Few(widest, 20))
}

func texts(fields [][]byte) []string {
	copied := make([]string, len(fields))
	for i, field := range fields {
		copied[i] = string(field)
	}
	return copied
}

type sheetBuilder struct {
	field        int
	keys, groups label.Dict
	of           []uint32
	notUTF8      bool
}

func (b *sheetBuilder) add(fields [][]byte) error {
	if b.field >= len(fields) {
		return nil
	}
	key, group := label.View(fields[0]), label.View(fields[b.field])
	if key == "" || isRemark(key) || group == "" || group == "NA" {
		return nil
	}
	if err := errors.Join(label.Check(key), label.Check(group)); err != nil {
		return err
	}
	b.notUTF8 = b.notUTF8 || !utf8.ValidString(key) || !utf8.ValidString(group)
	groupID, _ := b.groups.Add(group)
	id, added := b.keys.Add(key)
	if added {
		b.of = append(b.of, groupID)
	}
	if b.of[id] != groupID {
		return fmt.Errorf("%.60q is in both %.60q and %.60q; keep one line for it", key, b.groups.Key(b.of[id]), group)
	}
	return nil
}

// isRemark reports whether a line's first cell starts a comment, or a directive of QIIME 2.
// Any other # may belong to a key, or to a heading such as #SampleID.
func isRemark(first string) bool {
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "#q2:")
}

// Group returns the group of key, or "" if it has none.
func (s *Sheet) Group(key string) string {
	id, ok := s.keys.Find(key)
	if !ok {
		return ""
	}
	return s.groups.Key(s.of[id])
}

// Groups returns the number of distinct groups, a header's included.
func (s *Sheet) Groups() int { return s.groups.Len() }

// GroupNames returns the distinct groups, in the order of the sheet.
func (s *Sheet) GroupNames() []string { return label.Keys(s.groups, 0) }

// FirstKeys quotes a few keys, for a message about keys that do not match.
func (s *Sheet) FirstKeys() string {
	var keys []string
	for id := range uint32(min(s.keys.Len(), 4)) {
		keys = append(keys, s.keys.Key(id))
	}
	return label.Few(keys, 3)
}
