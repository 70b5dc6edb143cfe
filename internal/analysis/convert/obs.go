package convert

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
)

// An annotationSheet gathers the sample annotations of all inputs.
type annotationSheet struct {
	headings []string              // of any input, in order of appearance
	parts    []*source.Annotations // one for each input
}

func writeObs(w *bufio.Writer, inputs *foreign.Inputs) error {
	var s annotationSheet
	for i, in := range inputs.List {
		if err := s.add(in, inputs.Prefix(i)); err != nil {
			return err
		}
	}
	s.write(w)
	return nil
}

func (s *annotationSheet) add(in *foreign.Input, prefix string) error {
	part, err := in.Annotations()
	if err != nil {
		return err
	}
	if part == nil {
		return fmt.Errorf("%s: only AnnData, MuData, loom and BIOM have sample annotations; drop --obs", in.Name)
	}
	part = part.Prefixed(prefix)
	for _, heading := range part.Headings {
		if !slices.Contains(s.headings, heading) {
			s.headings = append(s.headings, heading)
		}
	}
	s.parts = append(s.parts, part)
	return nil
}

// oneCell replaces the bytes that a cell of a table cannot hold.
var oneCell = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", "\x00", " ")

// write writes a line for each sample. A write error stays in w.
func (s *annotationSheet) write(w *bufio.Writer) {
	header := []string{"row"}
	for _, heading := range s.headings {
		header = append(header, oneCell.Replace(heading))
	}
	t := table.NewWriter(w, 0, header...)
	for _, part := range s.parts {
		columns := s.align(part)
		for i, key := range part.Keys {
			t.Row(key, func(line *table.Buffer) { addCells(line, columns, i) })
		}
	}
}

// align returns the column of part for each heading of the sheet, or nil where it has none.
func (s *annotationSheet) align(part *source.Annotations) [][]string {
	columns := make([][]string, len(s.headings))
	for j, heading := range part.Headings {
		columns[slices.Index(s.headings, heading)] = part.Columns[j]
	}
	return columns
}

func addCells(line *table.Buffer, columns [][]string, sample int) {
	for _, column := range columns {
		cell := "" // which is written as NA
		if column != nil {
			cell = oneCell.Replace(column[sample])
		}
		line.Text(cell)
	}
}
