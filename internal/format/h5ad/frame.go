package h5ad

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5write"
)

const indexName = "_index"

// A matchedColumn is one of annotations, in the order of an axis.
type matchedColumn struct {
	sheet.Column
	lines []int32 // by place: an index into Values plus one, or 0 for none
}

func (c matchedColumn) len() int64 { return int64(len(c.lines)) }

func (c matchedColumn) text(place int64) string {
	if c.lines[place] == 0 {
		return ""
	}
	return c.Values[c.lines[place]-1]
}

func (c matchedColumn) isMissing(place int64) bool {
	isBlank := c.IsBlank != nil && c.lines[place] > 0 && c.IsBlank[c.lines[place]-1]
	return c.text(place) == "" && !isBlank
}

func (c matchedColumn) hasMissing() bool {
	for place := range c.len() {
		if c.isMissing(place) {
			return true
		}
	}
	return false
}

// match returns the columns of a for the keys of axis, or none if they have no key in common.
func match(axis Axis, a *sheet.Table) []matchedColumn {
	if a == nil {
		return nil
	}
	lines := make([]int32, axis.Len())
	matched := false
	for i, key := range a.Keys {
		place, ok := axis.Find(key)
		if ok {
			lines[place] = int32(i + 1)
			matched = true
		}
	}
	if !matched {
		return nil
	}
	var columns []matchedColumn
	for _, c := range a.Columns {
		columns = append(columns, matchedColumn{c, lines})
	}
	// The other kind of name goes where scanpy's readers of 10x files put it.
	addNames := func(heading string, names []string) {
		isNames := func(c sheet.Column) bool { return c.Heading == heading || slices.Equal(c.Values, names) }
		known := slices.Equal(a.Keys, names) || slices.ContainsFunc(a.Columns, isNames)
		if names != nil && !known {
			columns = append(columns, matchedColumn{sheet.Column{Heading: heading, Values: names}, lines})
		}
	}
	addNames("gene_ids", a.IDs)
	addNames("gene_symbols", a.Symbols)
	return columns
}

// updated appends new columns to the old ones that they do not replace.
func (w writer) updated(columns, added []matchedColumn) []matchedColumn {
	for _, c := range added {
		at := slices.IndexFunc(columns, func(old matchedColumn) bool { return old.Heading == c.Heading })
		if at >= 0 {
			w.notes.Addf("the input's annotation %q is replaced by the new one", c.Heading)
			columns = slices.Delete(columns, at, at+1)
		}
		columns = append(columns, c)
	}
	return columns
}

// indexHeading returns the heading of t's keys, if it has one that no column shares.
func indexHeading(t *sheet.Table, columns []matchedColumn) string {
	var taken []string
	for _, c := range columns {
		taken = append(taken, linkName(c.Heading, taken))
	}
	if t == nil || linkName(t.KeyHeading, taken) != t.KeyHeading {
		return indexName
	}
	return t.KeyHeading
}

// frame writes columns, under the heading that the keys of source have. source may be nil.
func (w writer) frame(axis Axis, source *sheet.Table, columns []matchedColumn) h5write.Object {
	index := indexHeading(source, columns)
	links := []h5write.Link{link(index, w.array(h5write.Strings(axis.Key, axis.Len())))}
	var names []string
	for _, c := range columns {
		name := linkName(c.Heading, names)
		if name != c.Heading {
			w.notes.Addf("the annotation %.60q is written as %.60q, since AnnData cannot hold its name",
				c.Heading, name)
		}
		names = append(names, name)
		links = append(links, link(name, w.column(c)))
	}
	return w.Group(links, encoding("dataframe", "0.2.0",
		h5write.Attribute{Name: indexName, Value: h5write.String(index)},
		h5write.Attribute{Name: "column-order", Value: h5write.StringList(names)})...)
}

// linkName returns a name like heading that a column can have, and that is not taken.
func linkName(heading string, taken []string) string {
	name := strings.ReplaceAll(heading, "/", "_")
	for name == "" || name == "." || name == indexName || slices.Contains(taken, name) {
		name += "_"
	}
	return name
}

func (w writer) column(c matchedColumn) h5write.Object {
	switch {
	case c.Categories != nil:
		return w.categorical(c)
	case c.Kind == sheet.Texts && c.hasMissing(): // which an array of strings cannot say
		for place := range c.len() {
			if !c.isMissing(place) {
				c.Categories = append(c.Categories, c.text(place))
			}
		}
		slices.Sort(c.Categories)
		c.Categories = slices.Compact(c.Categories)
		return w.categorical(c)
	case c.Kind == sheet.Integers && c.hasMissing():
		return w.nullable("nullable-integer", c)
	case c.Kind == sheet.Logicals && c.hasMissing():
		return w.nullable("nullable-boolean", c)
	}
	return w.array(typed(c.Type, c.text, c.len()))
}

func (w writer) nullable(kind string, c matchedColumn) h5write.Object {
	return w.Group([]h5write.Link{
		link("values", w.array(typed(c.Type, c.text, c.len()))),
		link("mask", w.array(h5write.Logicals(c.isMissing, c.len()))),
	}, encoding(kind, "0.1.0")...)
}

func (w writer) categorical(c matchedColumn) h5write.Object {
	numbers := make(map[string]int64, len(c.Categories)) // from 1, so that any other value has the code -1 too
	for i, category := range c.Categories {
		numbers[category] = int64(i + 1)
	}
	code := func(place int64) int64 {
		if c.isMissing(place) {
			return -1
		}
		return numbers[c.text(place)] - 1
	}
	category := func(i int64) string { return c.Categories[i] }
	ordered := h5write.Attribute{Name: "ordered", Value: h5write.Logicals(func(int64) bool { return c.Ordered })}
	return w.Group([]h5write.Link{
		link("codes", w.array(h5write.Integers(h5write.Int32, code, c.len()))),
		link("categories", w.array(typed(c.Type, category, int64(len(c.Categories))))),
	}, encoding("categorical", "0.2.0", ordered)...)
}

// typed returns n texts as values of a type. Numbers that it cannot hold stay text.
func typed(t sheet.Type, text func(int64) string, n int64) h5write.Value {
	switch t.Kind {
	case sheet.Logicals:
		return h5write.Logicals(func(i int64) bool { return text(i) == "TRUE" }, n)
	case sheet.Integers:
		values, err := parseAll(text, n, 0, func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) })
		if err == nil {
			return h5write.Integers(h5write.Int64, func(i int64) int64 { return values[i] }, n)
		}
		unsigned, err := parseAll(text, n, 0, func(s string) (uint64, error) { return strconv.ParseUint(s, 10, 64) })
		if err == nil {
			return h5write.Integers(h5write.Uint64, func(i int64) int64 { return int64(unsigned[i]) }, n)
		}
	case sheet.Reals:
		values, err := parseAll(text, n, math.NaN(), func(s string) (float64, error) {
			return strconv.ParseFloat(s, 64)
		})
		if err == nil && t.Single {
			return h5write.SingleList(values)
		}
		if err == nil {
			return h5write.RealList(values)
		}
	}
	return h5write.Strings(text, n)
}

func parseAll[T any](text func(int64) string, n int64, missing T, parse func(string) (T, error)) ([]T, error) {
	values := make([]T, n)
	for i := range n {
		values[i] = missing
		if text(i) == "" {
			continue
		}
		value, err := parse(text(i))
		if err != nil {
			return nil, err
		}
		values[i] = value
	}
	return values, nil
}
