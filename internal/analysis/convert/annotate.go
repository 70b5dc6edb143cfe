package convert

import (
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// A Condition holds for the rows that have one of some values in a column of the sheet.
type Condition struct {
	Column string
	Values []string
}

// matchSheet runs the pass, and returns the sheet's line for each of its rows that has one: by the row's key,
// or else by the name of its input.
func (c *conversion) matchSheet(pass triplet.Pass) (*sheet.Table, error) {
	var rows label.Dict
	err := steps.Run(pass, func(b *triplet.Batch) error {
		if b.Declared.Rows != nil {
			for _, key := range b.Declared.Rows.Names {
				rows.Add(key)
			}
		}
		for _, row := range b.Rows {
			rows.Add(row.Key)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	keys := label.Keys(rows.List(), 0)
	sourceNames := c.inputs.SourceNames()
	lines, err := c.opts.Sheet.Table(c.opts.SheetKey, label.Of(slices.Concat(keys, sourceNames)...))
	if err != nil {
		return nil, err
	}
	if len(lines.Keys) == 0 {
		return nil,
			fmt.Errorf("%s: no column has the keys of the rows, such as %s, or the names of the inputs, such as %s; "+
				"add one that does", c.opts.Sheet.Name, label.Few(keys, 2), label.Few(sourceNames, 2))
	}

	sourceOf := c.sourceFinder()
	listed := label.Of(lines.Keys...)
	var positions []int
	var matched, unmatched []string
	for _, key := range keys {
		line, found := listed.Find(key)
		if !found {
			line, found = listed.Find(sourceOf(key))
		}
		if found {
			positions = append(positions, int(line))
			matched = append(matched, key)
		} else {
			unmatched = append(unmatched, key)
		}
	}
	if unmatched != nil {
		c.opts.Notes.Addf("warning: %s has no line for %d of the %d rows: %s",
			c.opts.Sheet.Name, len(unmatched), len(keys), label.Few(unmatched, 3))
	}
	return &sheet.Table{Keys: matched, Columns: lines.Pick(positions).Columns}, nil
}

// sourceFinder gives the name of a row's input, once all have been read.
func (c *conversion) sourceFinder() func(key string) string {
	sources := c.inputs.Sources()
	if sources == nil {
		only := c.inputs.SourceNames()[0]
		return func(string) string { return only }
	}
	keys := label.Of(sources.Keys...)
	return func(key string) string {
		if at, known := keys.Find(key); known {
			return sources.Columns[0].Values[at]
		}
		return ""
	}
}

// rule returns the one that keeps the rows of lines for which w holds. A value that no row has is an error.
func (w Condition) rule(lines *sheet.Table, sheetName string) (*rowRule, error) {
	at := lines.Index(w.Column)
	if at < 0 {
		return nil, fmt.Errorf("%s: there is no column %.60q; pick one of %s", sheetName, w.Column,
			label.Few(lines.Headings(), 12))
	}
	values := lines.Columns[at].Values
	for _, value := range w.Values {
		if !slices.Contains(values, value) {
			return nil, fmt.Errorf("%s: no row has %.60q as its %.60q; pick from %s", sheetName, value, w.Column,
				label.Few(label.Keys(label.Of(values...), 0), 8))
		}
	}
	kept := map[string]bool{}
	for i, value := range values {
		if slices.Contains(w.Values, value) {
			kept[lines.Keys[i]] = true
		}
	}
	test := func(_ *triplet.Labels, row *triplet.Row) bool { return kept[row.Key] }
	flag := "--where " + w.Column + "=" + strings.Join(w.Values, ",")
	return &rowRule{flag: flag, newTest: func() rowTest { return test }}, nil
}
