package label

import (
	"slices"

	"dmkit/internal/base/advice"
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
		want = "Gene Expression"
	}
	if !slices.Contains(distinct, want) {
		return nil, advice.Errorf(advice.ChooseFeatureType, "no feature is of type %q", want).With(Few(distinct, 8))
	}
	kept := 0
	for i := range names {
		if types[i] == want {
			kept++
		} else {
			names[i] = ""
		}
	}
	if kept < len(names) {
		note = advice.Errorf(advice.OtherFeatureTypes, "using the %d features of type %q, of %d", kept, want, len(names)).With(Few(distinct, 8))
	}
	return note, nil
}
