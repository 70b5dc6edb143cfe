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
	return columns, nil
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

func (p pandasMetadata) hasInIndex(heading string) bool {
	return slices.ContainsFunc(p.Index, func(level json.RawMessage) bool {
		var name string
		return json.Unmarshal(level, &name) == nil && name == heading
	})
}

// isRowNumbers reports whether a column is an index of integers that has no name.
func (p pandasMetadata) isRowNumbers(heading string) bool {
	return heading == "__index_level_0__" && slices.Contains(p.Columns, pandasColumn{heading, "int64"})
}
