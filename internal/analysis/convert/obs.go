package convert

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/format/source"
)

// A sheet gathers the sample annotations of all inputs.
type sheet struct {
	headings []string
	parts    []*source.Annotations
}

func (s *sheet) add(in *source.Input, prefix string) error {
	if in.Annotations == nil {
		return fmt.Errorf("%s: only AnnData and BIOM files have sample annotations; drop --obs", in.Name)
	}
	a, err := in.Annotations()
	if err != nil {
		return err
	}
	for i := range a.Keys {
		a.Keys[i] = prefix + a.Keys[i]
	}
	for _, heading := range a.Headings {
		if !slices.Contains(s.headings, heading) {
			s.headings = append(s.headings, heading)
		}
	}
	s.parts = append(s.parts, a)
	return nil
}

var oneLine = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", "\x00", " ")

func (s *sheet) write(w *bufio.Writer) {
	header := []string{"row"}
	for _, heading := range s.headings {
		header = append(header, oneLine.Replace(heading))
	}
	t := table.NewWriter(w, 0, header...)
	for _, a := range s.parts {
		columns := make([][]string, len(s.headings))
		for j, heading := range a.Headings {
			columns[slices.Index(s.headings, heading)] = a.Columns[j]
		}
		for i, key := range a.Keys {
			t.Row(key, func(line *table.Buffer) {
				for _, column := range columns {
					if column == nil {
						line.Text("")
					} else {
						line.Text(oneLine.Replace(column[i]))
					}
				}
			})
		}
	}
}
