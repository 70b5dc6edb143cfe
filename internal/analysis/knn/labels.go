package knn

import (
	"bufio"
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
)

// SetLabels gives the reference those of a sheet. It is an error if no row has one.
func (r *Reference) SetLabels(labels *sheet.Grouping, notes advice.Notes) error {
	if err := labels.Keys.Choose(r.AllKeys); err != nil {
		return err
	}
	unlabelled := 0
	for key := range r.AllKeys {
		name := labels.Group(key)
		r.Labels = append(r.Labels, name)
		if name == "" {
			unlabelled++
		}
	}
	switch {
	case unlabelled == r.Rows():
		return fmt.Errorf("%s: no row of %s has a label; the sheet's keys begin %s, and must be those of the "+
			"reference, such as %s", labels.Name, r.Name, labels.FirstKeys(), label.Few([]string{r.Keys().Key(0)}, 1))
	case unlabelled > 0:
		notes.Addf("left out %d of the %d rows of %s, which have no label in %s", unlabelled, r.Rows(), r.Name,
			labels.Name)
	}
	return nil
}

// vote returns the commonest label among a row's neighbours, and the share of those that have it.
// Of labels that tie, the one with the nearest neighbour wins.
func (g *Graph) vote(row int) (best string, share float64) {
	var names []string
	votes := map[string]int{}
	for _, n := range g.lists.Of(row) {
		name := g.targets.Labels[g.targetRows[n.ID]]
		names = append(names, name)
		votes[name]++
	}
	for _, name := range names {
		if votes[name] > votes[best] {
			best = name
		}
	}
	return best, float64(votes[best]) / float64(len(names))
}

// WriteLabels writes each row's vote. A write error stays in w.
func (g *Graph) WriteLabels(w *bufio.Writer, digits int) {
	table.NewWriter(w, digits, "row", "label", "share")
	g.writeRows(w, digits, func(lines *table.Buffer, row int, key string) {
		name, share := g.vote(row)
		lines.Text(key).Text(name).Reals(share).End()
	})
}
