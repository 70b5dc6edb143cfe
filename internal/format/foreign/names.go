package foreign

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

const leftOut = math.MaxUint32

// An axis numbers the names of a matrix's rows or columns.
type axis struct {
	duplicates string
	names      label.Dict
	ids        []uint32       // by position in the file, or leftOut
	copies     map[uint32]int // how often each name was repeated; -1 for one that was made up
	coming     *label.List    // all the names, if they are known beforehand
	summed     bool
}

func (in *Input) newAxis(names []string) (*axis, error) {
	a := &axis{duplicates: in.opts.Duplicates}
	if a.duplicates == DuplicatesRename {
		a.coming = label.Of(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return label.Check(name) != nil })...)
	}
	for _, name := range names {
		id := uint32(leftOut)
		if name != "" {
			var err error
			if id, err = a.add(name); err != nil {
				return nil, err
			}
		}
		a.ids = append(a.ids, id)
	}
	return a, nil
}

func (a *axis) add(name string) (uint32, error) {
	if err := label.Check(name); err != nil {
		return 0, err
	}
	id, added := a.names.Add(name)
	switch {
	case added:
		return id, nil
	case a.duplicates == DuplicatesSum:
		a.summed = true
		return id, nil
	case a.duplicates != DuplicatesRename:
		return 0, fmt.Errorf("the name %.60q is repeated; choose --duplicates rename or --duplicates sum", name)
	case a.copies[id] < 0:
		return 0, fmt.Errorf("the name %.60q was given to a repeat above; move this line before the repeats", name)
	}
	return a.rename(id, name)
}

// rename adds a repeat under the next number that no name has.
func (a *axis) rename(first uint32, name string) (uint32, error) {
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
		if id, added := a.names.Add(renamed); added {
			a.copies[id] = -1
			return id, nil
		}
	}
}

// declared returns the names from the given number on.
func (a *axis) declared(from int) *triplet.Axis {
	return triplet.Named(label.Keys(a.names.List(), from))
}

// check refuses a value that is not finite, and unless reals are wanted, one that is no count.
func (in *Input) check(v float64) error {
	if textio.IsCount(v) || in.opts.Reals && v-v == 0 {
		return nil
	}
	return textio.NotCount(strconv.FormatFloat(v, 'g', textio.DefaultDigits, 64), v)
}

// keys returns the name at each position in the file.
func (a *axis) keys() []string {
	keys := make([]string, len(a.ids))
	for i, id := range a.ids {
		keys[i] = a.names.Key(id)
	}
	return keys
}
