package parquet

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"
	"strings"

	pq "github.com/parquet-go/parquet-go"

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
		if slices.Contains(t.categorical, c.Heading) {
			columns[j].Categories = slices.Compact(slices.Sorted(slices.Values(c.Values)))
		}
	}
	return columns, nil
}

// categoricalColumns returns the headings that pandas has marked so. Parquet itself has no such type.
func categoricalColumns(file *pq.File) []string {
	var pandas struct {
		Columns []struct {
			Name string `json:"field_name"`
			Type string `json:"pandas_type"`
		}
	}
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &pandas) // a file of another writer has none
	var headings []string
	for _, c := range pandas.Columns {
		if c.Type == "categorical" {
			headings = append(headings, c.Name)
		}
	}
	return headings
}
