package sheet

import (
	"bufio"
	"slices"
	"strings"

	"dmkit/internal/base/table"
)

// A Table has a value in each column for every key. The keys are those of the matrix as it is read.
type Table struct {
	Keys       []string
	KeyHeading string // "" if the keys have none
	Columns    []Column
	// IDs and Symbols are both kinds of name for each of the Keys, if these are features that have both.
	IDs, Symbols []string
}

// A Column is values as texts, with the type that they were stored as. A missing value is "".
type Column struct {
	Heading string
	Values  []string
	// IsBlank, unless it is nil, marks each "" that is an empty text, and so not missing.
	IsBlank []bool
	Type
}

// A Type is what it takes to store a column again as it was.
type Type struct {
	Kind Kind
	// Categories, if not nil, are the values that a categorical column can have, in their order.
	Categories []string
	Ordered    bool
	Single     bool // Reals were stored in 32 bits
}

// A Kind says what the texts of a column stand for.
type Kind int

// The kinds. Numbers are written so that they read back exactly, and logical values as TRUE and FALSE.
const (
	Texts Kind = iota
	Integers
	Reals
	Logicals
)

// Index returns the place of the column with that heading, or -1.
func (t *Table) Index(heading string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Heading == heading })
}

// Headings returns those of the columns.
func (t *Table) Headings() []string {
	headings := make([]string, len(t.Columns))
	for j, c := range t.Columns {
		headings[j] = c.Heading
	}
	return headings
}

// Prefixed returns a copy of t with prefix before each key.
func (t Table) Prefixed(prefix string) *Table {
	t.Keys = slices.Clone(t.Keys)
	for i, key := range t.Keys {
		t.Keys[i] = prefix + key
	}
	return &t
}

// Pick returns the lines of t at the given positions. A negative one gives missing values.
func (t *Table) Pick(positions []int) *Table {
	picked := &Table{KeyHeading: t.KeyHeading, Keys: pick(t.Keys, positions)}
	picked.IDs = pick(t.IDs, positions)
	picked.Symbols = pick(t.Symbols, positions)
	for _, c := range t.Columns {
		c.Values = pick(c.Values, positions)
		c.IsBlank = pick(c.IsBlank, positions)
		picked.Columns = append(picked.Columns, c)
	}
	return picked
}

func pick[T string | bool](values []T, positions []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(positions))
	for i, position := range positions {
		if position >= 0 {
			picked[i] = values[position]
		}
	}
	return picked
}

// oneCell replaces the bytes that a cell of a text cannot hold.
var oneCell = strings.NewReplacer("\t", " ", "\r", " ", "\n", " ", "\x00", " ")

// Write writes t as tab-separated text, with NA for a missing value. A write error stays in w.
func (t *Table) Write(w *bufio.Writer) {
	header := []string{"row"}
	for _, c := range t.Columns {
		header = append(header, oneCell.Replace(c.Heading))
	}
	out := table.NewWriter(w, 0, header...)
	for i, key := range t.Keys {
		out.Row(key, func(line *table.Buffer) {
			for _, c := range t.Columns {
				line.Text(oneCell.Replace(c.Values[i]))
			}
		})
	}
}

// An Axis says what the keys of a sheet stand for, and so which annotations of a container it is.
type Axis int

// The axes.
const (
	Samples Axis = iota
	Features
)
