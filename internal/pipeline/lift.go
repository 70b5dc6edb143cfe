package pipeline

import (
	"slices"

	"dmkit/internal/base/label"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Lift writes the counts of one pass of rows on every branch that has any.
func (l *Leaves) Lift(pass triplet.Pass, sink Sink) error {
	var branches label.Dict
	lifted := Expansion{
		NewExpander: l.newLifter,
		Prepare: func(b *triplet.Batch) error {
			l.Place(b)
			return l.nameBranches(&branches)
		},
		Cols:        func() *triplet.Labels { return (*triplet.Labels)(branches.List()) },
		MaxPerEntry: slices.Max(l.Tree.Depths()),
		MaxPerRow:   l.Tree.Len(),
	}
	if err := Drain(lifted.Apply(pass), sink); err != nil {
		return err
	}
	return l.Check()
}

// nameBranches extends names to all the nodes that can have counts by now.
func (l *Leaves) nameBranches(names *label.Dict) error {
	nodes := l.Tree.Len()
	if l.Missing == MissingRoot {
		nodes = l.Len()
	}
	for node := names.Len(); node < nodes; node++ {
		_, added := names.Add(l.Name(uint32(node)))
		if !added {
			return l.Check() // which reports the clash of names
		}
	}
	return nil
}

func (l *Leaves) newLifter() Expander {
	lifter := dmcore.NewLifter(l.Tree)
	return func(b *triplet.Batch, i int, out *triplet.Builder) error {
		row := &b.Rows[i]
		parts, err := lifter.Lift(row.Cols, row.Values)
		if err != nil {
			return row.Wrap(err)
		}
		for _, p := range parts {
			out.Cols = append(out.Cols, p.Cols...)
			out.Values = append(out.Values, p.Counts...)
		}
		return nil
	}
}
