package parquet

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"dmkit/internal/base/sheet"
)

// readColumns reads a table as a sheet, in which a null is a missing value.
func readColumns(stored *io.SectionReader) ([]sheet.Column, error) {
	var text strings.Builder
	t := &textWriter{w: bufio.NewWriter(&text), keepNulls: true}
	if err := t.writeTable(stored); err != nil {
		return nil, err
	}
	header, body, _ := strings.Cut(text.String(), "\n")
	var columns []sheet.Column
	for heading := range strings.SplitSeq(header, "\t") {
		columns = append(columns, sheet.Column{Heading: heading})
	}
	for line := range strings.Lines(body) {
		for j, cell := range strings.Split(strings.TrimSuffix(line, "\n"), "\t") {
			columns[j].Values = append(columns[j].Values, cell)
		}
	}
	for j, c := range columns {
		if slices.Contains(t.pandas.Columns, pandasColumn{c.Heading, "categorical"}) {
			columns[j].Categories = slices.Compact(slices.Sorted(slices.Values(c.Values)))
		}
	}
	// pandas stores its index last, and shows it first.
	isNumbers := func(index json.RawMessage) bool { return index[0] == '{' }
	data := max(len(columns)-len(slices.DeleteFunc(t.pandas.Index, isNumbers)), 0)
	return slices.Concat(columns[data:], columns[:data]), nil
}

// pandasMetadata is what pandas says of a table beyond Parquet's own types.
type pandasMetadata struct {
	Index   []json.RawMessage `json:"index_columns"` // headings, or objects for row numbers that are not stored
	Columns []pandasColumn
}

type pandasColumn struct {
	Heading string `json:"field_name"`
	Type    string `json:"pandas_type"`
}
