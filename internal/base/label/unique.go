package label

import (
	"slices"
	"strconv"
)

// MakeUnique returns names with -1, -2 and so on added to the repeats, as anndata does it: the first
// keeps its name, and a suffix is skipped if it would give a name that is taken. Empty names stay empty.
func MakeUnique(names []string) []string {
	taken := make(map[string]bool, len(names))
	var repeats []int
	for i, name := range names {
		if taken[name] && name != "" {
			repeats = append(repeats, i)
		}
		taken[name] = true
	}
	unique := slices.Clone(names)
	lastSuffix := map[string]int{}
	for _, i := range repeats {
		name := names[i]
		for taken[unique[i]] {
			lastSuffix[name]++
			unique[i] = name + "-" + strconv.Itoa(lastSuffix[name])
		}
		taken[unique[i]] = true
	}
	return unique
}
