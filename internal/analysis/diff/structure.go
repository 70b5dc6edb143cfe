package diff

import (
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// A structure is flat or a tree. It holds what differs between comparing features and comparing branches.
type structure interface {
	// test sets each feature's z. rows counts both sides.
	test(features []*feature, rows float64, opts Options)
	// applyReference takes the features as tested against the total, and returns them as
	// tested against the reference of opts.
	applyReference(byTotal []*feature, sums *moments, opts Options) []*feature
	// headings names the structure's own columns of the table, and addCells fills them after test.
	headings() []string
	addCells(line *table.Buffer, f *feature)
}

type flatStructure struct{}

func (flatStructure) test(fs []*feature, rows float64, opts Options) { setZ(fs, rows, opts) }

func (flatStructure) headings() []string { return nil }

func (flatStructure) addCells(*table.Buffer, *feature) {}

type treeStructure struct {
	model *dmcore.Model
	byKey []branch
}

func (d *treeStructure) test(features []*feature, rows float64, opts Options) {
	// Up to this many rows, hardly a permutation is rare enough to survive the adjustment.
	const tooFewRows = 10

	if opts.Variance != Feature {
		opts.Notes.Addf("warning: on a tree the variance %q finds branches that do not differ; drop --variance",
			opts.Variance)
		setZ(features, rows, opts)
		return
	}
	if rows <= tooFewRows {
		opts.Notes.Addf("warning: branches are tested by permutation, which can find little in %.0f rows; "+
			"without -m, features get a test for few replicates", rows)
	}
	for _, f := range features {
		f.z = d.byKey[f.key].z()
	}
}

func (*treeStructure) applyReference(byTotal []*feature, _ *moments, opts Options) []*feature {
	if opts.Reference == Median {
		opts.Notes.Addf("warning: the reference %q has no effect with a tree model, "+
			"where each branch is measured against its parent", Median)
	}
	return byTotal
}

func (*treeStructure) headings() []string { return []string{"parent", "informative_rows"} }

func (d *treeStructure) addCells(line *table.Buffer, f *feature) {
	b := &d.byKey[f.key]
	line.Text(d.model.Key(b.parent)).Int(b.rows)
}
