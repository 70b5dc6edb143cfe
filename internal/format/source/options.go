package source

import (
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
	"dmkit/pkg/triplet"
)

// Options say how to read.
type Options struct {
	// Of these, Reals concerns whole matrices only, since a stream may always hold
	// residuals. Remark receives the notes of every reader.
	triplet.Options

	// From is the layout of a text, or "" to decide by its content.
	From Layout
	// Layer names the matrix of an AnnData file: a layer, "raw", or "" for X.
	Layer string
	// AnnotationsOnly opens an AnnData file without a matrix too, for the annotations of its samples.
	AnnotationsOnly bool
	// Workbook chooses the worksheet of an Excel workbook.
	Workbook workbook.Options
	// Genome picks the features of one genome from a 10x .h5 file.
	Genome string
	// Modality picks one matrix of a MuData file.
	Modality string
	// Duplicates says what to do with a name that is repeated; "" is DuplicatesError.
	Duplicates Duplicates
	// Samples says where a table has its samples, or is "" to decide by evidence.
	Samples Orientation
	// Key has the columns that name the lines of a wide table, by heading or number. It may be just NoKey.
	Key []string
	// DropColumns are left out of a wide table. If there are KeepColumns, so are all others.
	// Each is a heading, a number, or a pattern with * and ?.
	DropColumns, KeepColumns []string
	// Inputs are the paths of all that is read together, so that files of one sample each get distinct names.
	Inputs []string
	// MissingZero takes an empty cell or NA in a wide table as zero.
	MissingZero bool

	// TempDir is for the copy of a file that needs random access, "" for the default.
	TempDir  string
	Progress fileio.Progress
}

// Use reports that an option, such as [advice.OptionLayer], applies to the input at hand.
func (o *Options) Use(option string) {
	if o.Used != nil {
		o.Used(option)
	}
}

// A Layout is the way in which a text arranges its counts.
type Layout string

// The layouts of a text.
const (
	Long Layout = "long" // a line for each entry
	Wide Layout = "wide" // a line for each row of the matrix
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

// SamplesFirstCorner is the first heading of a wide table that has samples as rows.
// dmkit writes it, so that it can read its own tables back the right way round.
const SamplesFirstCorner = `sample\feature`

// Duplicates is a policy for a name that an axis has more than once.
type Duplicates string

// The policies for a repeated name.
const (
	DuplicatesError  Duplicates = "error"
	DuplicatesRename Duplicates = "rename" // add -1, -2 and so on to the repeats
	DuplicatesSum    Duplicates = "sum"
)
