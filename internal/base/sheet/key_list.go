package sheet

import (
	"bytes"
	"fmt"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A KeyList is the keys that a file lists: one a line, or in the first column of a TSV or CSV file.
type KeyList struct {
	Name string
	// Keys has every text that a line may stand for. A comma or a semicolon may be part of a
	// key, so a line of a CSV file stands for its whole text as well as for its first cell.
	Keys *label.List

	lines   []listed
	matcher *keyMatcher
}

type listed struct{ key, whole string }

// readKeyList reads a list. It passes over the row numbers that R and pandas write under an empty heading.
func readKeyList(file *fileio.Input, notes advice.Notes) (*KeyList, error) {
	if !file.Kind.IsText() {
		return nil, fmt.Errorf("%s:1: this is %s, not a list; save the keys as text, one a line", file.Name, file.Kind)
	}
	var lines [][]byte
	var numbers []int64
	scanner := file.Lines()
	for scanner.ScanFilled() {
		lines = append(lines, bytes.Clone(scanner.Bytes()))
		numbers = append(numbers, scanner.Number)
	}
	if err := scanner.Err(); err != nil {
		return nil, err
	}
	sep := listSeparator(file.Name, lines)
	grid := &cellGrid{Name: file.Name}
	var wholes []string
	for i, line := range lines {
		if sep != '\t' && textio.IsEmpty(line) {
			continue
		}
		if err := grid.add(numbers[i], textio.Split(nil, line, sep)); err != nil {
			return nil, err
		}
		wholes = append(wholes, string(textio.Split(nil, line, '\t')[0]))
	}
	return grid.keyList(wholes, notes)
}

// listSeparator returns a tab, unless the lines are those of a CSV file.
func listSeparator(name string, lines [][]byte) byte {
	sep := table.Separator(lines)
	if sep != ',' && sep != ';' {
		return '\t'
	}
	if strings.Contains(strings.ToLower(name), ".csv") {
		return sep
	}
	// Keys that hold the separator give themselves away: only some have it, or, like lineages, they start alike.
	var cut int
	firsts := map[string]bool{}
	for _, line := range lines {
		fields := textio.Split(nil, line, sep)
		firsts[string(fields[0])] = true
		if len(fields) > 1 {
			cut++
		}
	}
	startAlike := 2*len(firsts) <= len(lines) || sep == ';' && bytes.Contains(lines[0], []byte("__"))
	if 4*cut < 3*len(lines) || startAlike {
		return '\t'
	}
	return sep
}

// keyList takes the keys from the rows of g. wholes has the other reading of each row, if there is one.
func (g *cellGrid) keyList(wholes []string, notes advice.Notes) (*KeyList, error) {
	hasRowNames := len(g.rows) > 1 && g.rows[0].cell(0) == ""
	column := 0
	if hasRowNames && areNumbered(g.rows[1:]) && g.rows[1].filled() > 1 {
		column = 1
		notes.Addf("%s: the first column numbers the lines, so the keys are taken from the second", g.Name)
	}
	list := &KeyList{Name: g.Name}
	var keys label.Dict
	for i, row := range g.rows {
		line := listed{key: row.cell(column)}
		if wholes != nil {
			line.whole = wholes[i]
		}
		if i == 0 && hasRowNames || row.filled() == 0 {
			continue
		}
		if err := label.Check(line.key); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", g.Name, row.line, err)
		}
		_, isNew := keys.Add(line.key)
		if label.Check(line.whole) == nil {
			keys.Add(line.whole)
		}
		isHeading := i == 0 && isKeyHeading(line.key)
		if isNew && !isHeading && !isRemark(line.key) {
			list.lines = append(list.lines, line)
		}
	}
	list.Keys = keys.List()
	list.matcher = newKeyMatcher(list.Keys)
	warnOfDates(notes, g.Name, "keys", label.Keys(list.Keys, 0))
	return list, nil
}

// Tick records that the data have a key. It does nothing for a nil list.
func (l *KeyList) Tick(key string) {
	if l != nil {
		l.matcher.find(key)
	}
}

// Report tells of the listed keys that were never ticked. what is "row" or "column". l may be nil.
func (l *KeyList) Report(what string, notes advice.Notes) {
	if l == nil {
		return
	}
	if missing := l.unmatched(); len(missing) > 0 {
		notes.Addf("%s: %d of the %d listed keys matched no %s: %s",
			l.Name, len(missing), len(l.lines), what, label.Few(missing, 3))
	}
	l.matcher.warnOfNearMisses(l.Name, notes)
}

func (l *KeyList) unmatched() []string {
	isFound := func(key string) bool {
		id, ok := l.Keys.Find(key)
		return ok && l.matcher.found[id].Load()
	}
	var keys []string
	for _, line := range l.lines {
		if !isFound(line.key) && !isFound(line.whole) {
			keys = append(keys, line.key)
		}
	}
	return keys
}

// DistinctKeys are those of a sheet that must have one line for each.
type DistinctKeys struct{ label.Dict }

// Admit adds a name, unless it is no valid key or is there already.
func (t *DistinctKeys) Admit(name string) error {
	if err := label.Check(name); err != nil {
		return err
	}
	_, added := t.Add(name)
	if !added {
		return fmt.Errorf("%.60q is listed twice; keep one line for it", name)
	}
	return nil
}
