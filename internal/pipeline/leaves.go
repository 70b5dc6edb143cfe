package pipeline

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Missing says what to do with a feature that is no tip of the tree.
type Missing string

// The choices.
const (
	MissingError Missing = "error"
	MissingDrop  Missing = "drop"
	MissingRoot  Missing = "root" // hang it from the root
)

// Leaves places a stream's features on the leaves of a tree. It serves one stream,
// and is not safe for concurrent use.
type Leaves struct {
	Tree     *dmcore.Tree
	TreeName string // for messages
	Missing  Missing
	Notes    advice.Notes

	nodeOf  []uint32 // by the stream's column: the node plus one, once it has had a count
	missing []string // the missing features, which are numbered on from the tree's nodes
	clash   string   // a missing feature with the name of an inner node

	total, missingTotal float64
}

// Place turns the columns of a batch into leaves, and drops the features that have none.
func (l *Leaves) Place(b *triplet.Batch) {
	l.nodeOf = buffer.Extend(l.nodeOf, b.Cols.Len())
	for i := range b.Rows {
		l.placeRow(&b.Rows[i], b.Cols)
	}
}

func (l *Leaves) placeRow(row *triplet.Row, names *triplet.Labels) {
	kept := 0
	for i, col := range row.Cols {
		if l.nodeOf[col] == 0 {
			l.nodeOf[col] = l.find(names.Key(col)) + 1
		}
		node := l.nodeOf[col] - 1
		count := row.Values[i]
		l.total += count
		if int(node) >= l.Tree.Len() {
			l.missingTotal += count
			if l.Missing != MissingRoot {
				continue
			}
		}
		row.Cols[kept] = node
		row.Values[kept] = count
		kept++
	}
	row.Cols = row.Cols[:kept]
	row.Values = row.Values[:kept]
}

// find returns the leaf of a feature, or gives a missing one the next number.
func (l *Leaves) find(name string) uint32 {
	node, ok := l.Tree.Find(name)
	if ok && l.Tree.IsLeaf(node) {
		return node
	}
	if ok {
		l.clash = name
	}
	l.missing = append(l.missing, name)
	return uint32(l.Len() - 1)
}

// Len returns the number of nodes, with the missing features so far.
func (l *Leaves) Len() int { return l.Tree.Len() + len(l.missing) }

// Name returns the name of a node, or of a feature that hangs from the root.
func (l *Leaves) Name(node uint32) string {
	if int(node) < l.Tree.Len() {
		return l.Tree.Name(node)
	}
	return l.missing[int(node)-l.Tree.Len()]
}

// Check reports the missing features, after the last row.
func (l *Leaves) Check() error {
	if len(l.missing) == 0 {
		return nil
	}
	problem := fmt.Sprintf("%s: %d features, with %.3g%% of the counts, are not tips of the tree: %s",
		l.TreeName, len(l.missing), 100*l.missingTotal/l.total, label.Few(l.missing, 3))
	switch {
	case l.missingTotal == l.total:
		return fmt.Errorf("%s; no feature is a tip, so check that the tree is the right one, "+
			"and that features are columns", problem)
	case l.Missing == MissingError:
		return advice.Errorf(PlaceMissing, "%s", problem)
	case l.Missing == MissingRoot && l.clash != "":
		return advice.Errorf(RenameFeature, "%s: the feature %.60q has the name of an inner node", l.TreeName, l.clash)
	case l.Missing == MissingRoot:
		l.Notes.Addf("%s; they hang from the root", problem)
	default:
		l.Notes.Addf("%s; they are left out", problem)
	}
	return nil
}
