package sheet

import (
	"fmt"
	"math"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A cellGrid is the cells of a sheet as rows of text, whatever kind of file they came from.
// It says nothing of which row is the header, or which column has the keys.
type cellGrid struct {
	Name  string
	rows  []gridRow
	types []Type // by column, if the file stores them
}

// A gridRow keeps its cells in one string, since a sheet may have millions of rows.
type gridRow struct {
	line int64
	text string
	ends []uint32 // of each cell in text
}

// readGrid reads the cells of a TSV or CSV file.
func readGrid(file *fileio.Input) (*cellGrid, error) {
	r, err := table.NewReader(file)
	if err != nil {
		return nil, err
	}
	grid := &cellGrid{Name: r.Name}
	for r.Scan() {
		if err := grid.add(r.Line, r.Fields); err != nil {
			return nil, err
		}
	}
	return grid, r.Err()
}

// gridOf lays out one column or more, below a header.
func gridOf(name string, columns []Column) (*cellGrid, error) {
	grid := &cellGrid{Name: name}
	cells := make([][]byte, len(columns))
	for j, c := range columns {
		cells[j] = []byte(c.Heading)
		grid.types = append(grid.types, c.Type)
	}
	err := grid.add(1, cells)
	for i := 0; err == nil && i < len(columns[0].Values); i++ {
		for j, c := range columns {
			cells[j] = append(cells[j][:0], c.Values[i]...)
		}
		err = grid.add(int64(i)+2, cells)
	}
	return grid, err
}

// add copies a row to the end of g. line is its number in messages.
func (g *cellGrid) add(line int64, cells [][]byte) error {
	var text []byte
	ends := make([]uint32, len(cells))
	for i, cell := range cells {
		text = append(text, cell...)
		ends[i] = uint32(len(text))
	}
	if len(text) > math.MaxInt32 {
		return fmt.Errorf("%s:%d: the row is too long for a sheet; check that this is the right file", g.Name, line)
	}
	g.rows = append(g.rows, gridRow{line, string(text), ends})
	return nil
}

// cell returns the text in a column, which is "" past the end of the row.
func (r gridRow) cell(column int) string {
	switch {
	case column >= len(r.ends):
		return ""
	case column == 0:
		return r.text[:r.ends[0]]
	}
	return r.text[r.ends[column-1]:r.ends[column]]
}

// width counts the cells, empty ones included.
func (r gridRow) width() int { return len(r.ends) }

// filled counts the cells up to the last that is not empty.
func (r gridRow) filled() int {
	n := r.width()
	for n > 0 && r.cell(n-1) == "" {
		n--
	}
	return n
}

// cells returns the cells up to the last that is not empty.
func (r gridRow) cells() []string {
	cells := make([]string, r.filled())
	for i := range cells {
		cells[i] = r.cell(i)
	}
	return cells
}

func widest(rows []gridRow) int {
	width := 0
	for _, row := range rows {
		width = max(width, row.filled())
	}
	return width
}

// areNumbered reports whether there are rows, and their first cells count them.
func areNumbered(rows []gridRow) bool {
	firsts := make([]string, len(rows))
	for i, row := range rows {
		firsts[i] = row.cell(0)
	}
	return len(rows) > 0 && textio.CountsLines(firsts)
}
