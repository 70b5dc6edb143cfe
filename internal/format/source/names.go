package source

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// What to do with a name that is repeated.
const (
	DuplicatesError  = "error"
	DuplicatesRename = "rename"
	DuplicatesSum    = "sum"
)

const LeftOut = math.MaxUint32

// An Axis numbers the names of a matrix's rows or columns.
type Axis struct {
	duplicates string
	Names      label.Dict
	IDs        []uint32       // by position in the file, or LeftOut
	copies     map[uint32]int // how often each name was repeated; -1 for one that was made up
	coming     *label.List    // all the names, if they are known beforehand
	Summed     bool
}

func (in *Input) NewAxis(names []string) (*Axis, error) {
	a := &Axis{duplicates: in.Opts.Duplicates}
	if a.duplicates == DuplicatesRename {
		a.coming = label.Of(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return label.Check(name) != nil })...)
	}
	for _, name := range names {
		id := uint32(LeftOut)
		if name != "" {
			var err error
			if id, err = a.Add(name); err != nil {
				return nil, err
			}
		}
		a.IDs = append(a.IDs, id)
	}
	return a, nil
}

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
	case a.copies[id] < 0:
		return 0, fmt.Errorf("the name %.60q was given to a repeat above; move this line before the repeats", name)
	}
	return a.rename(id, name)
}

// rename adds a repeat under the next number that no name has.
func (a *Axis) rename(first uint32, name string) (uint32, error) {
	if a.copies == nil {
		a.copies = map[uint32]int{}
	}
	for {
		a.copies[first]++
		renamed := name + "-" + strconv.Itoa(a.copies[first])
		if err := label.Check(renamed); err != nil {
			return 0, err
		}
		if _, taken := cmp.Or(a.coming, &label.List{}).Find(renamed); taken {
			continue
		}
		if id, added := a.Names.Add(renamed); added {
			a.copies[id] = -1
			return id, nil
		}
	}
}

// Declared returns the names from the given number on.
func (a *Axis) Declared(from int) *triplet.Axis {
	return triplet.Named(label.Keys(a.Names.List(), from))
}

// CheckValue refuses a value that is not finite, and unless reals are wanted, one that is no count.
func (in *Input) CheckValue(v float64) error {
	if textio.IsCount(v) || in.Opts.Reals && v-v == 0 {
		return nil
	}
	return textio.NotCount(strconv.FormatFloat(v, 'g', textio.DefaultDigits, 64), v)
}

// Keys returns the name at each position in the file.
func (a *Axis) Keys() []string {
	keys := make([]string, len(a.IDs))
	for i, id := range a.IDs {
		keys[i] = a.Names.Key(id)
	}
	return keys
}
