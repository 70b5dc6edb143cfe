package pipeline

import (
	"cmp"
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Each goroutine has a tally of its own while that holds no more columns than this.
// Past that they share one, so that memory does not multiply with the cores.
const maxOwnTallyCols = 1 << 19

// Gather tallies one pass of rows: by the groups of strata and on the tree of
// leaves, either of which may be nil.
func Gather(pass triplet.Pass, strata *sheet.Grouping, leaves *Leaves) (*dmcore.Stats, error) {
	g := &gatherer{strata: strata, leaves: leaves}
	if leaves != nil {
		g.tree = leaves.Tree
	}
	g.shared = dmcore.NewTally(g.tree)
	if err := KeyByFirstRow(pass, strata)(g.newWorker); err != nil {
		return nil, err
	}
	for _, own := range g.own {
		if err := g.shared.Merge(own); err != nil {
			return nil, fmt.Errorf("all rows together: %w", err)
		}
	}

	name := g.names.Key
	if leaves != nil {
		if err := leaves.Check(); err != nil {
			return nil, err
		}
		name = leaves.Name
	}
	stats := g.shared.Stats(name)
	stats.SetEnds(g.firstRow, g.lastRow)
	return stats, nil
}

type gatherer struct {
	strata *sheet.Grouping
	leaves *Leaves
	tree   *dmcore.Tree

	own        []*dmcore.Tally
	shared     *dmcore.Tally
	sharedGate triplet.Gate

	gate              triplet.Gate // guards the rest, and leaves
	names             *triplet.Labels
	firstRow, lastRow string
}

func (g *gatherer) newWorker() triplet.Worker {
	own := dmcore.NewTally(g.tree)
	g.own = append(g.own, own)
	return func(b *triplet.Batch) error {
		var tallyCols int
		err := b.InOrder(&g.gate, func() error {
			g.admit(b)
			tallyCols = g.tallyCols()
			return nil
		})
		if err != nil {
			return err
		}
		if tallyCols <= maxOwnTallyCols {
			return g.add(own, b)
		}
		return b.InOrder(&g.sharedGate, func() error { return g.add(g.shared, b) })
	}
}

// admit does what needs the batches in order.
func (g *gatherer) admit(b *triplet.Batch) {
	g.names = b.Cols
	if len(b.Rows) > 0 {
		g.firstRow = cmp.Or(g.firstRow, b.Rows[0].Key)
		g.lastRow = b.Rows[len(b.Rows)-1].Key
	}
	if g.leaves != nil {
		g.leaves.Place(b)
	}
}

// tallyCols returns the most columns that a tally could hold by now.
func (g *gatherer) tallyCols() int {
	cols := g.names.Len()
	if g.leaves != nil {
		cols = g.leaves.Len()
	}
	if g.strata != nil {
		cols *= g.strata.Groups()
	}
	return cols
}

func (g *gatherer) add(tally *dmcore.Tally, b *triplet.Batch) error {
	for i := range b.Rows {
		group, err := stratum(g.strata, b.Rows[i:])
		if err != nil {
			return err
		}
		row := &b.Rows[i]
		if err := tally.Add(group, row.Cols, row.Values); err != nil {
			return row.Wrap(err)
		}
	}
	return nil
}

// stratum returns the group of rows[0], which it must have if there is a sheet.
// The error names the first few rows that have none.
func stratum(sheet *sheet.Grouping, rows []triplet.Row) (string, error) {
	if sheet == nil {
		return "", nil
	}
	group := sheet.Group(rows[0].Key)
	if group != "" {
		return group, nil
	}

	const shown = 5
	var missing []string
	for i := 0; i < len(rows) && len(missing) <= shown; i++ {
		if sheet.Group(rows[i].Key) == "" {
			missing = append(missing, rows[i].Key)
		}
	}
	return "", rows[0].Wrap(advice.Errorf(GroupRows, "%s gives no group to %s (its keys begin %s)",
		sheet.Name, label.Few(missing, shown), sheet.FirstKeys()))
}
