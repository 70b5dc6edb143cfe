package pipeline

import (
	"fmt"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// What to do with a feature that the tree lacks.
const (
	MissingError = "error"
	MissingDrop  = "drop"
	MissingRoot  = "root"
)

// Leaves places a stream's features on the leaves of a tree. It is not safe for
// concurrent use.
type Leaves struct {
	Tree     *dmcore.Tree
	TreeName string
	Missing  string
	Note     func(string)

	nodeOf []uint32 // by the stream's column: the node plus one, once it has had a count
	strays []string // the missing features, which are numbered on from the tree's nodes
	clash  string   // a missing feature with the name of an inner node

	total, lost float64
}

// Place turns a row's columns into leaves, and drops the features that have none.
func (l *Leaves) Place(row *triplet.Row, names *triplet.Labels) {
	l.nodeOf = buffer.Extend(l.nodeOf, names.Len())
	kept := 0
	for i, col := range row.Cols {
		if l.nodeOf[col] == 0 {
			l.nodeOf[col] = l.find(names.Key(col)) + 1
		}
		node, x := l.nodeOf[col]-1, row.Values[i]
		if l.total += x; int(node) >= l.Tree.Len() {
			if l.lost += x; l.Missing != MissingRoot {
				continue
			}
		}
		row.Cols[kept], row.Values[kept] = node, x
		kept++
	}
	row.Cols, row.Values = row.Cols[:kept], row.Values[:kept]
}

func (l *Leaves) find(name string) uint32 {
	node, ok := l.Tree.Find(name)
	if ok && l.Tree.IsLeaf(node) {
		return node
	}
	if ok {
		l.clash = name
	}
	l.strays = append(l.strays, name)
	return uint32(l.Tree.Len() + len(l.strays) - 1)
}

// Len returns the number of nodes, with the missing features so far.
func (l *Leaves) Len() int { return l.Tree.Len() + len(l.strays) }

// Name returns the name of a node, or of a feature that hangs from the root.
func (l *Leaves) Name(node uint32) string {
	if int(node) < l.Tree.Len() {
		return l.Tree.Name(node)
	}
	return l.strays[int(node)-l.Tree.Len()]
}

// Check reports the missing features, after the last row.
func (l *Leaves) Check() error {
	if len(l.strays) == 0 {
		return nil
	}
	problem := fmt.Sprintf("%s: %d features, with %.3g%% of the counts, are not tips of the tree: %s", l.TreeName, len(l.strays), 100*l.lost/l.total, label.Few(l.strays, 3))
	switch {
	case l.lost == l.total:
		return fmt.Errorf("%s; no feature is a tip, so check that the tree is the right one, and that features are columns", problem)
	case l.Missing == MissingError:
		return fmt.Errorf("%s; use the tree of these data, or --missing drop or --missing root", problem)
	case l.Missing == MissingRoot && l.clash != "":
		return fmt.Errorf("%s: the feature %.60q has the name of an inner node; rename one of them, or use --missing drop", l.TreeName, l.clash)
	case l.Missing == MissingRoot:
		l.Note(problem + "; they hang from the root")
	default:
		l.Note(problem + "; they are left out")
	}
	return nil
}
