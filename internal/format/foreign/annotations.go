package foreign

import (
	"slices"

	"dmkit/internal/format/source"
)

// JoinAnnotations returns the keys and the columns of all parts, or nil for no parts. A key
// has the values of the first part that lists it. A column whose parts differ in kind is text.
func JoinAnnotations(parts []*source.Annotations) *source.Annotations {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	all := &source.Annotations{}
	hasSymbols := !slices.ContainsFunc(parts, func(part *source.Annotations) bool { return part.Symbols == nil })
	seen := map[string]bool{}
	for _, part := range parts {
		addHeadings(all, part)
	}
	for _, part := range parts {
		var fresh []int
		for i, key := range part.Keys {
			if !seen[key] {
				seen[key] = true
				fresh = append(fresh, i)
			}
		}
		all.Keys = appendAt(all.Keys, part.Keys, fresh)
		if hasSymbols {
			all.IDs = appendAt(all.IDs, part.IDs, fresh)
			all.Symbols = appendAt(all.Symbols, part.Symbols, fresh)
		}
		for j, heading := range all.Headings {
			var column []string
			at := slices.Index(part.Headings, heading)
			if at >= 0 {
				column = part.Columns[at]
			}
			all.Columns[j] = appendAt(all.Columns[j], column, fresh)
		}
	}
	return all
}

// appendAt appends the values at the positions, or as many missing ones if values is nil.
func appendAt(to, values []string, positions []int) []string {
	if values == nil {
		return append(to, make([]string, len(positions))...)
	}
	for _, i := range positions {
		to = append(to, values[i])
	}
	return to
}

// addHeadings gives all an empty column for each new heading of part, and types that suit both.
func addHeadings(all, part *source.Annotations) {
	for j, heading := range part.Headings {
		var stored source.ColumnType
		if part.Types != nil {
			stored = part.Types[j]
		}
		at := slices.Index(all.Headings, heading)
		if at >= 0 {
			all.Types[at] = commonType(all.Types[at], stored)
			continue
		}
		all.Headings = append(all.Headings, heading)
		all.Columns = append(all.Columns, nil)
		all.Types = append(all.Types, stored)
	}
}

func commonType(a, b source.ColumnType) source.ColumnType {
	switch {
	case a.Kind != b.Kind:
		return source.ColumnType{}
	case a.Categories == nil || b.Categories == nil:
		return source.ColumnType{Kind: a.Kind}
	case slices.Equal(a.Categories, b.Categories):
		return a
	}
	categories := slices.Concat(a.Categories, b.Categories)
	slices.Sort(categories)
	return source.ColumnType{Kind: a.Kind, Categories: slices.Compact(categories)}
}
