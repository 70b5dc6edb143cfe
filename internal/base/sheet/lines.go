package sheet

import (
	"fmt"
	"slices"
	"strconv"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// Table returns the whole sheet, with a line for each of the keys that it has. Its column of keys is the one
// that keyColumn names, or else the first with the most of them. The table has no lines if none has any.
func (f *File) Table(keyColumn string, keys *label.List) (*Table, error) {
	defer f.close()
	g, err := f.grid()
	if err != nil {
		return nil, err
	}
	g.rows = slices.DeleteFunc(g.rows, func(row gridRow) bool { return isRemark(row.cell(0)) })
	if len(g.rows) == 0 {
		return nil, fmt.Errorf("%s: the sheet is empty; give one with the row keys and their groups", g.Name)
	}
	key := g.likeliestColumn(keys)
	if keyColumn != "" {
		named, err := g.locate(keyColumn, f.Notes)
		if err != nil {
			return nil, err
		}
		key = named.column
	}
	isListed := func(row gridRow) bool {
		_, listed := keys.Find(row.cell(key))
		return listed
	}
	first := slices.IndexFunc(g.rows, isListed)
	if first < 0 {
		return &Table{}, nil
	}
	if first == 0 {
		return nil,
			fmt.Errorf("%s:%d: the sheet has no header; add a line that names its columns", g.Name, g.rows[0].line)
	}
	headings := g.headingsAbove(first, f.Notes)
	lines, err := g.distinct(slices.DeleteFunc(g.rows[first:], func(row gridRow) bool { return !isListed(row) }), key)
	if err != nil {
		return nil, err
	}
	t := &Table{}
	for _, row := range lines {
		t.Keys = append(t.Keys, row.cell(key))
	}
	for column, heading := range headings {
		if column != key && heading != "" && heading != keyHeading {
			t.Columns = append(t.Columns, g.column(lines, column, heading))
		}
	}
	return t, nil
}

func (g *cellGrid) likeliestColumn(keys *label.List) int {
	found := make([]int, widest(g.rows))
	for _, row := range g.rows {
		for column := range found {
			if _, listed := keys.Find(row.cell(column)); listed {
				found[column]++
			}
		}
	}
	return slices.Index(found, slices.Max(found))
}

// headingsAbove returns those of the first row, above a row of data, that is no title.
func (g *cellGrid) headingsAbove(data int, notes advice.Notes) []string {
	header := 0
	isTitle := func(i int) bool { return g.rows[i].filled() == 1 && g.rows[i].cell(0) != "" && !g.hasShortHeaderAt(i) }
	for header < data-1 && isTitle(header) {
		header++
	}
	return append(make([]string, g.shift(header, notes)), g.rows[header].cells()...)
}

// distinct drops the lines that repeat an earlier one. It is an error if a key has two that differ.
func (g *cellGrid) distinct(rows []gridRow, key int) ([]gridRow, error) {
	var keys label.Dict
	var kept []gridRow
	for _, row := range rows {
		at, isNew := keys.Add(row.cell(key))
		if isNew {
			kept = append(kept, row)
		} else if !slices.Equal(kept[at].cells(), row.cells()) {
			return nil, fmt.Errorf("%s:%d: %.60q has another line above; keep one", g.Name, row.line, row.cell(key))
		}
	}
	return kept, nil
}

// column takes values for numbers only if nothing is lost by that, so 007 stays a text.
func (g *cellGrid) column(rows []gridRow, column int, heading string) Column {
	c := Column{Heading: heading}
	kind := Integers
	for _, row := range rows {
		value := row.cell(column)
		if isBlank(value) {
			value = ""
		}
		c.Values = append(c.Values, value)
		_, isInteger := label.Integer(value)
		n, err := strconv.ParseInt(value, 10, 64)
		_, isReal := parseNumber(value)
		switch {
		case value == "" || isInteger || err == nil && n < 0:
		case isReal && !isDigits(value) && kind != Texts:
			kind = Reals
		default:
			kind = Texts
		}
	}
	c.Kind = kind
	if column < len(g.types) {
		c.Type = g.types[column]
	} else if kind == Texts {
		filled := slices.DeleteFunc(slices.Clone(c.Values), func(value string) bool { return value == "" })
		c.Categories = slices.Compact(slices.SortedFunc(slices.Values(filled), label.Compare))
	}
	return c
}

// Beside returns the lines of t and then the other ones of more, with the columns of both. Those of more
// replace any of the same heading. Either may be nil.
func Beside(t, more *Table, notes advice.Notes) *Table {
	if more == nil {
		return t
	}
	if t == nil {
		return more
	}
	own, added := label.Of(t.Keys...), label.Of(more.Keys...)
	keys := slices.Clone(t.Keys)
	positions := make([]int, len(keys))
	for i := range positions {
		positions[i] = i
	}
	for _, key := range more.Keys {
		if _, known := own.Find(key); !known {
			keys = append(keys, key)
			positions = append(positions, -1)
		}
	}
	joined := &Table{Keys: keys, Columns: t.Pick(positions).Columns}
	for i, key := range keys {
		positions[i] = -1
		if at, known := added.Find(key); known {
			positions[i] = int(at)
		}
	}
	for _, c := range more.Pick(positions).Columns {
		if at := joined.Index(c.Heading); at >= 0 {
			notes.Addf("the input's annotation %q is replaced by the new one", c.Heading)
			joined.Columns[at] = c
		} else {
			joined.Columns = append(joined.Columns, c)
		}
	}
	return joined
}
