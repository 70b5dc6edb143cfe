package source

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
)

// Options are those that every reader takes.
type Options struct {
	// Transpose makes the samples the columns.
	Transpose bool
	// Reals admits values that are no counts.
	Reals bool
	// Duplicates says what to do with a name that is repeated; "" is DuplicatesError.
	Duplicates Duplicates
	// Observer may be nil.
	Observer Observer
}

// An Observer hears how the reading goes.
type Observer interface {
	// Remark is an [advice.Notes].
	Remark(error)
	// Use is told of an option, such as [advice.OptionLayer], that applies to the input at hand.
	Use(option string)
	// Progress is a [fileio.Progress].
	Progress(name string, total int64) (advance func(done int64))
}

// Use reports to the Observer that an option applies.
func (o *Options) Use(option string) {
	if o.Observer != nil {
		o.Observer.Use(option)
	}
}

// Notes returns where remarks go.
func (o *Options) Notes() advice.Notes {
	if o.Observer == nil {
		return nil
	}
	return o.Observer.Remark
}

// Progress returns where progress is shown.
func (o *Options) Progress() fileio.Progress {
	if o.Observer == nil {
		return nil
	}
	return o.Observer.Progress
}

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
