package pipeline

import (
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Lift writes the counts of one pass of rows on every branch that has any.
func (l *Leaves) Lift(pass triplet.Pass, sink cli.Sink) error {
	var names label.Dict
	e := Expansion{Cols: func() *triplet.Labels { return (*triplet.Labels)(names.List()) }, Growth: slices.Max(l.Tree.Depths()), Most: l.Tree.Len()}
	e.Prepare = func(b *triplet.Batch) error {
		for i := range b.Rows {
			l.Place(&b.Rows[i], b.Cols)
		}
		for names.Len() < l.Len() && (l.Missing == MissingRoot || names.Len() < l.Tree.Len()) {
			if _, added := names.Add(l.Name(uint32(names.Len()))); !added {
				return l.Check()
			}
		}
		return nil
	}
	err := e.Run(pass, sink, func() Expander {
		lifter := dmcore.NewLifter(l.Tree)
		return func(b *triplet.Batch, i int, out *triplet.Builder) error {
			parts, err := lifter.Lift(b.Rows[i].Cols, b.Rows[i].Values)
			if err != nil {
				return b.Rows[i].Wrap(err)
			}
			for _, p := range parts {
				out.Cols, out.Values = append(out.Cols, p.Cols...), append(out.Values, p.Counts...)
			}
			return nil
		}
	})
	if err != nil {
		return err
	}
	return l.Check()
}
