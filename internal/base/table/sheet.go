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
	builders, skip := make([]sheetBuilder, len(columns)), 0
	for i, column := range columns {
		var above int
		if builders[i].field, above, err = findColumn(r.Preview(), column); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Name, err)
		}
		skip = max(skip, above)
	}
	for ; r.Scan(); skip-- {
		for i := 0; i < len(builders) && skip <= 0; i++ {
			if err := builders[i].add(r.Fields); err != nil {
				return nil, r.Wrap(err)
			}
		}
	}
	var sheets []*Sheet
	for i := range builders {
		b := &builders[i]
		if b.keys.Len() == 0 && r.Err() == nil {
			return nil, fmt.Errorf("%s: no line has a key and a group; put the keys in the first column and the groups in another", r.Name)
		}
		sheets = append(sheets, &Sheet{r.Name, b.notUTF8, b.keys.List(), b.groups.List(), b.of})
	}
	return sheets, r.Err()
}

// findColumn returns a column's index, and the number of lines above its data.
func findColumn(preview [][][]byte, column string) (field, above int, err error) {
	if column == "" {
		return 1, 0, nil
	}
	var widest []string
	for i, fields := range preview {
		headings := make([]string, len(fields))
		for j := range fields {
			headings[j] = string(fields[j])
		}
		n, notNumber := strconv.Atoi(column)
		if field = slices.Index(headings, column); field < 0 && notNumber != nil {
			field = slices.IndexFunc(headings, func(heading string) bool { return strings.EqualFold(heading, column) })
		}
		if notNumber == nil && (i > 0 || field < 0) && n >= 1 && n <= len(fields) {
			return n - 1, 0, nil
		}
		filled := len(textio.TrimEmpty(fields))
		if field >= 0 && filled >= len(widest) && (filled > 1 || i+1 < len(preview) && len(preview[i+1]) == 2) {
			if i+1 < len(preview) && len(textio.TrimEmpty(preview[i+1])) == len(fields)+1 { // R's header has no cell above the keys
				field++
			}
			return field, i + 1, nil
		}
		if filled > len(widest) && (!strings.HasPrefix(headings[0], "# ") || i+1 == len(preview)) {
			widest = headings[:filled]
		}
	}
	if preview == nil {
		return 0, 0, errors.New("the sheet is empty; give one with the row keys and their groups")
	}
	return 0, 0, fmt.Errorf("there is no column %q; choose from %s", column, label.Few(widest, 20))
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
	if key == "" || key == "#" || strings.HasPrefix(key, "# ") || strings.HasPrefix(key, "#q2:") || group == "" || group == "NA" {
		return nil
	}
	if err := errors.Join(label.Check(key), label.Check(group)); err != nil {
		return err
	}
	b.notUTF8 = b.notUTF8 || !utf8.ValidString(key) || !utf8.ValidString(group)
	groupID, _ := b.groups.Add(group)
	if id, added := b.keys.Add(key); added {
		b.of = append(b.of, groupID)
	} else if b.of[id] != groupID {
		return fmt.Errorf("%.60q is in both %.60q and %.60q; keep one line for it", key, b.groups.List().Key(b.of[id]), group)
	}
	return nil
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

// FirstKeys quotes a few keys, for a message about keys that do not match.
func (s *Sheet) FirstKeys() string {
	var keys []string
	for id := range uint32(min(s.keys.Len(), 4)) {
		keys = append(keys, s.keys.Key(id))
	}
	return label.Few(keys, 3)
}
