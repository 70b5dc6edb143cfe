package source

import "slices"

// Annotations are columns of text, each with a heading and with a value for every key.
// A missing value is "". The keys are those of the matrix as it is read.
type Annotations struct {
	Keys     []string
	Headings []string
	Columns  [][]string
	// Types says how each column was stored. If it is nil, all are text.
	Types []ColumnType

	// IDs and Symbols are both kinds of name for each of the Keys, if these are features that have both.
	IDs, Symbols []string
}

// A ColumnType is what it takes to store a column again as it was.
type ColumnType struct {
	Kind ValueKind
	// Categories, if not nil, are the values that a categorical column can have, in their order.
	Categories []string
	Ordered    bool
}

// A ValueKind says what the texts of a column stand for.
type ValueKind int

// The kinds. Numbers are written so that they read back exactly, and logical values as TRUE and FALSE.
const (
	Texts ValueKind = iota
	Integers
	Reals
	Logicals
)

// Prefixed returns a copy of a with prefix before each key.
func (a Annotations) Prefixed(prefix string) *Annotations {
	a.Keys = slices.Clone(a.Keys)
	for i, key := range a.Keys {
		a.Keys[i] = prefix + key
	}
	return &a
}
