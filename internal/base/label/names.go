package label

import (
	"fmt"
)

// CheckDistinct finds the first name that is no valid key or repeats an earlier
// one. Empty names stand for entries that are left out.
func CheckDistinct(names []string) (index int, err error) {
	var seen Dict
	for i, name := range names {
		if name == "" {
			continue
		}
		if err := Check(name); err != nil {
			return i, err
		}
		_, added := seen.Add(name)
		if !added {
			return i, fmt.Errorf("the name %.60q is repeated; "+
				"make the names distinct, so that nothing is merged by mistake", name)
		}
	}
	return 0, nil
}
