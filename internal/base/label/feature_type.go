package label

import (
	"slices"

	"dmkit/internal/base/advice"
)

const (
	defaultType     = "Gene Expression"
	mostTypesListed = 8 // in a message
)

// KeepType blanks the names of 10x features that are not of the wanted type. By
// default that is Gene Expression, if there are several; "all" keeps every type.
// note says what was left out.
func KeepType(names, types []string, want string) (note, err error) {
	if len(types) != len(names) || want == "all" {
		return nil, nil
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(types)))
	if want == "" {
		if len(distinct) <= 1 {
			return nil, nil
		}
		want = defaultType
	}
	choices := Few(distinct, mostTypesListed)
	if !slices.Contains(distinct, want) {
		return nil, advice.Errorf(advice.ChooseFeatureType, "no feature is of type %q", want).With(choices)
	}
	kept := 0
	for i := range names {
		if types[i] == want {
			kept++
		} else {
			names[i] = ""
		}
	}
	if kept == len(names) {
		return nil, nil
	}
	used := advice.Errorf(advice.OtherFeatureTypes, "using the %d features of type %q, of %d", kept, want, len(names))
	return used.With(choices), nil
}
