package wide

// Options say how to read a table in text. A column goes by its heading or its number.
type Options struct {
	// From is the layout, or "" to decide by the content.
	From Layout
	// Fields are those of a long table, as in [triplet.Options].
	Fields [3]int
	// Samples says where the table has its samples, or is "" to decide by evidence.
	Samples Orientation
	// Key has the columns that name the lines of a wide table. It may be just NoKey.
	Key []string
	// DropColumns are left out of a wide table. If there are KeepColumns, so are all others.
	// Each may be a pattern with * and ?.
	DropColumns, KeepColumns []string
	// Inputs are the paths of all that is read together, so that files of one sample each get distinct names.
	Inputs []string
	// MissingZero takes an empty cell or NA in a wide table as zero.
	MissingZero bool
}

// A Layout is the way in which a text arranges its counts.
type Layout string

// The layouts of a text.
const (
	Long  Layout = "long"  // a line for each entry
	Wide  Layout = "wide"  // a line for each row of the matrix
	Pairs Layout = "pairs" // a line of a row and a column for each count
)

// An Orientation says where the samples of a table are.
type Orientation string

// The orientations. In a long table, the rows are the first keys and the columns the second.
const (
	InRows Orientation = "rows"
	InCols Orientation = "cols"
)

// NoKey is given as the one Key to number the lines of a table that has no names for them.
const NoKey = "none"
