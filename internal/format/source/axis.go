package source

import (
	"fmt"
	"math"
	"strconv"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/pkg/triplet"
)

// LeftOut stands in [Axis.IDs] for a row or column that is not to be read.
const LeftOut = math.MaxUint32

// An Axis numbers the names of a matrix's rows or columns, and applies the policy for repeats.
type Axis struct {
	// Names are the distinct names. A name's number in it is its ID.
	Names label.Dict
	// IDs has the ID, or LeftOut, for each position that NewAxis was given.
	IDs []uint32
	// Summed says that several positions share an ID.
	Summed bool

	duplicates Duplicates

	// For DuplicatesRename.
	reserved   label.Dict      // the names given to NewAxis, which no repeat may take
	lastSuffix map[uint32]int  // by the ID of a repeated name
	madeUp     map[uint32]bool // the IDs of the names that repeats were given
}

// NewAxis numbers the names, in the order of the file. An empty one is left out.
func (in *Matrix) NewAxis(names []string) (*Axis, error) {
	in.Opts.Use(advice.OptionDuplicates)
	a := &Axis{
		duplicates: in.Opts.Duplicates,
		lastSuffix: map[uint32]int{},
		madeUp:     map[uint32]bool{},
	}
	if a.duplicates == DuplicatesRename {
		a.reserve(names)
	}
	for _, name := range names {
		if name == "" {
			a.IDs = append(a.IDs, LeftOut)
			continue
		}
		id, err := a.Add(name)
		if err != nil {
			return nil, err
		}
		a.IDs = append(a.IDs, id)
	}
	return a, nil
}

func (a *Axis) reserve(names []string) {
	for _, name := range names {
		if label.Check(name) == nil { // Add reports the others
			a.reserved.Add(name)
		}
	}
}

// Add returns the ID for the next name in the file. It copies name, and does not extend IDs.
func (a *Axis) Add(name string) (uint32, error) {
	if err := label.Check(name); err != nil {
		return 0, err
	}
	id, added := a.Names.Add(name)
	switch {
	case added:
		return id, nil
	case a.duplicates == DuplicatesSum:
		a.Summed = true
		return id, nil
	case a.duplicates != DuplicatesRename:
		return 0, fmt.Errorf("the name %.60q is repeated; choose --duplicates rename or --duplicates sum", name)
	case a.madeUp[id]:
		return 0, fmt.Errorf("the name %.60q was given to a repeat above; move this line before the repeats", name)
	}
	return a.rename(id, name)
}

// rename adds a repeat of the name whose ID is first, with the next suffix that makes it unique.
func (a *Axis) rename(first uint32, name string) (uint32, error) {
	for {
		a.lastSuffix[first]++
		renamed := name + "-" + strconv.Itoa(a.lastSuffix[first])
		if err := label.Check(renamed); err != nil {
			return 0, err
		}
		if _, taken := a.reserved.Find(renamed); taken {
			continue
		}
		id, added := a.Names.Add(renamed)
		if added {
			a.madeUp[id] = true
			return id, nil
		}
	}
}

// Declared returns the names from the given ID on, as a batch declares them.
func (a *Axis) Declared(from int) *triplet.Axis {
	return triplet.Named(label.Keys(a.Names.List(), from))
}

// Labels returns the names so far, as the columns of a batch.
func (a *Axis) Labels() *triplet.Labels { return (*triplet.Labels)(a.Names.List()) }

// Keys returns the name at each position in the file. No position may be left out.
func (a *Axis) Keys() []string {
	keys := make([]string, len(a.IDs))
	for i, id := range a.IDs {
		keys[i] = a.Names.Key(id)
	}
	return keys
}
