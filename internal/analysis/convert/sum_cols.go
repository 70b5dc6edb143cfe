package convert

import (
	"fmt"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/internal/base/lineage"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// sumCols adds up the columns of each group. It runs the pass, which must bear that, to learn their keys.
// A column without a group stays as it is, so no count is lost.
func (c *conversion) sumCols(pass triplet.Pass) (triplet.Pass, error) {
	whole := &census{cols: triplet.NewLabels()}
	if err := steps.Run(pass, whole.add); err != nil {
		return nil, err
	}
	var keys label.Dict
	for _, shape := range whole.declared {
		if shape.Cols != nil {
			for _, key := range shape.Cols.Names {
				keys.Add(key)
			}
		}
	}
	for col := range uint32(whole.cols.Len()) {
		keys.Add(whole.cols.Key(col))
	}
	names, err := c.groupNames(label.Keys(keys.List(), 0))
	if err != nil {
		return nil, err
	}
	groups := label.Of(names...)

	return pass.Then(func() triplet.Worker {
		var groupOf []uint32 // by column
		var summer buffer.RepeatSummer
		return func(b *triplet.Batch) error {
			for col := len(groupOf); col < b.Cols.Len(); col++ {
				key, _ := keys.Find(b.Cols.Key(uint32(col)))
				group, _ := groups.Find(names[key])
				groupOf = append(groupOf, group)
			}
			b.Cols = (*triplet.Labels)(groups)
			if b.Declared.Cols != nil {
				b.Declared.Cols = triplet.Named(label.Keys(groups, 0))
			}
			for i := range b.Rows {
				row := &b.Rows[i]
				for j, col := range row.Cols {
					row.Cols[j] = groupOf[col]
				}
				kept, err := summer.Sum(row.Cols, row.Values, groups.Len())
				if err != nil {
					return row.Wrap(err)
				}
				row.Cols, row.Values = row.Cols[:kept], row.Values[:kept]
			}
			return nil
		}
	}), nil
}

// groupNames returns that of each key's sum. Without a sheet, the keys are lineages themselves.
func (c *conversion) groupNames(keys []string) ([]string, error) {
	groups := c.opts.ColGroups
	if groups != nil {
		if err := groups.Keys.Choose(slices.Values(keys)); err != nil {
			return nil, err
		}
	}
	var names, ungrouped []string
	isLineage := false
	for _, key := range keys {
		name := key
		if groups != nil {
			name = groups.Group(key)
		}
		isLineage = isLineage || len(lineage.Ranks(name)) > 1
		switch {
		case name == "":
			ungrouped = append(ungrouped, key)
			name = key
		case c.opts.TaxonRank != "":
			name = lineage.Cut(name, c.opts.TaxonRank)
		}
		if err := label.Check(name); err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	switch {
	case len(keys) > 0 && len(ungrouped) == len(keys):
		return nil,
			fmt.Errorf("%s: none of the features, such as %s, has a group; the sheet's keys begin %s, and must "+
				"be the features", groups.Name, label.Few(keys, 2), groups.FirstKeys())
	case len(keys) > 0 && c.opts.TaxonRank != "" && !isLineage:
		return nil, fmt.Errorf("%s are no lineages to cut at a rank; give a taxonomy as --col-groups, and name its "+
			"column with --col-group-by", label.Few(names, 2))
	case ungrouped != nil:
		c.opts.Notes.Addf("warning: %s gives no group to %d of %d features, which stay as they are: %s",
			groups.Name, len(ungrouped), len(keys), label.Few(ungrouped, 3))
	}
	return names, nil
}
