package sheet

import (
	"cmp"
	"slices"

	"dmkit/internal/base/buffer"
)

// Stack returns the lines of all parts, with the columns of any. A column whose parts differ in kind is text.
func Stack(parts []*Table) *Table {
	all := &Table{}
	hasSymbols := !slices.ContainsFunc(parts, func(part *Table) bool { return part.Symbols == nil })
	for _, part := range parts {
		for _, c := range part.Columns {
			at := all.Index(c.Heading)
			if at < 0 {
				all.Columns = append(all.Columns, Column{Heading: c.Heading, Type: c.Type})
			} else {
				all.Columns[at].Type = commonType(all.Columns[at].Type, c.Type)
			}
		}
	}
	for _, part := range parts {
		all.KeyHeading = cmp.Or(all.KeyHeading, part.KeyHeading)
		all.Keys = append(all.Keys, part.Keys...)
		if hasSymbols {
			all.IDs = append(all.IDs, part.IDs...)
			all.Symbols = append(all.Symbols, part.Symbols...)
		}
		for j := range all.Columns {
			c := &all.Columns[j]
			c.extend(part.columnOrMissing(c.Heading))
		}
	}
	return all
}

// columnOrMissing returns a column, whose values are all missing if t has no such column.
func (t *Table) columnOrMissing(heading string) Column {
	at := t.Index(heading)
	if at < 0 {
		return Column{Values: make([]string, len(t.Keys))}
	}
	return t.Columns[at]
}

func (c *Column) extend(more Column) {
	if more.IsBlank != nil {
		c.IsBlank = append(buffer.Extend(c.IsBlank, len(c.Values)), more.IsBlank...)
	}
	c.Values = append(c.Values, more.Values...)
	if c.IsBlank != nil {
		c.IsBlank = buffer.Extend(c.IsBlank, len(c.Values))
	}
}

// Join is Stack with a line for each key, from the first part that has it. It returns nil for no parts.
func Join(parts []*Table) *Table {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	seen := map[string]bool{}
	var fresh []*Table
	for _, part := range parts {
		var positions []int
		for i, key := range part.Keys {
			if !seen[key] {
				seen[key] = true
				positions = append(positions, i)
			}
		}
		fresh = append(fresh, part.Pick(positions))
	}
	return Stack(fresh)
}

func commonType(a, b Type) Type {
	switch {
	case a.Kind != b.Kind:
		return Type{}
	case a.Categories == nil || b.Categories == nil:
		return Type{Kind: a.Kind, Single: a.Single && b.Single}
	case slices.Equal(a.Categories, b.Categories):
		return a
	}
	categories := slices.Concat(a.Categories, b.Categories)
	slices.Sort(categories)
	return Type{Kind: a.Kind, Categories: slices.Compact(categories)}
}
