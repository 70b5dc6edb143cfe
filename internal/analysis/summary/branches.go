package summary

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// A clade is what lies below a branch.
type clade struct {
	leaves int64
	top    []*dmcore.Col // its most abundant leaves
}

// Branches writes a line for each branch of a tree model, in each group.
func Branches(w *bufio.Writer, digits int, m *dmcore.Model) {
	const examples = 3
	clades := make([]clade, len(m.Cols))
	for i := len(m.Cols) - 1; i >= 0; i-- { // children come after their parents
		c, below := &clades[i], m.Below(&m.Cols[i])
		if below == nil {
			*c = clade{1, []*dmcore.Col{&m.Cols[i]}}
			continue
		}
		for _, child := range clades[below.First:below.End] {
			c.leaves, c.top = c.leaves+child.leaves, append(c.top, child.top...)
			slices.SortStableFunc(c.top, func(a, b *dmcore.Col) int { return cmp.Compare(b.Sum, a.Sum) })
			c.top = c.top[:min(len(c.top), examples)]
		}
	}

	t := table.NewWriter(w, digits, "branch", "parent", "depth", "leaves", "examples", "share", "total_share", "alpha0", "group")
	depths := m.Tree.Depths()
	for i, c := range m.Cols {
		var names []string
		for _, leaf := range clades[i].top {
			names = append(names, m.Key(leaf.Key))
		}
		b := &m.Blocks[c.Block]
		t.Row(m.Key(c.Key), func(line *table.Buffer) {
			line.Text(m.Key(b.Node)).Int(int64(depths[c.Key])).Int(clades[i].leaves).Text(strings.Join(names, ","))
			line.Reals(c.Share, float64(c.Sum)/float64(m.Root(b.Group).Total), b.Alpha0).Text(m.Groups[b.Group])
		})
	}
}
