package pipeline

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/dmcore"
)

// KeyByFeatures finds the column of keys in a sheet of features, by those of a model.
func KeyByFeatures(m *dmcore.Model, sheet *sheet.Grouping) error {
	return sheet.Keys.Choose(slices.Values(label.Keys((*label.List)(m.Keys()), 0)))
}

// ColGroups returns the group that a sheet gives each of the model's keys, or "" for none. An inner
// branch of a tree gets the lineage that its tips agree on. It is an error if no feature has a group.
func ColGroups(m *dmcore.Model, sheet *sheet.Grouping, notes advice.Notes) ([]string, error) {
	if err := KeyByFeatures(m, sheet); err != nil {
		return nil, err
	}
	groups := make([]string, m.Keys().Len())
	var features int
	var missing []string
	for key := range uint32(len(groups)) {
		if m.Tree != nil && !m.Tree.IsLeaf(key) {
			continue
		}
		features++
		groups[key] = sheet.Group(m.Key(key))
		if groups[key] == "" {
			missing = append(missing, m.Key(key))
		}
	}
	if len(missing) == features {
		return nil, fmt.Errorf("%s: none of the features, such as %s, has a group; "+
			"the sheet's keys begin %s, and must be the features", sheet.Name, label.Few(missing, 2), sheet.FirstKeys())
	}
	if len(missing) > 0 {
		notes.Addf("%s gives no group to %d of %d features: %s",
			sheet.Name, len(missing), features, label.Few(missing, 3))
	}
	if m.Tree != nil {
		setInnerLineages(m, groups)
	}
	return groups, nil
}
