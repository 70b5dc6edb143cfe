package normalize

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// FitOptions say what model to fit. The zero value is the flat Dirichlet-multinomial:
// one composition and one concentration for all rows.
type FitOptions struct {
	dmcore.FitOptions

	// Groups, if not nil, gives each group of rows a composition of its own.
	Groups *Groups

	// Tree, if not nil, has the features as its tips, and a Dirichlet-multinomial is fitted
	// at each of its inner nodes. Package tree reads one. Messages call it TreeName.
	Tree     *dmcore.Tree
	TreeName string
	Missing  Missing

	// Remark, if not nil, hears of what is worth knowing but no failure, such as counts
	// without overdispersion.
	Remark func(error)
}

// Missing says what to do with a feature that is no tip of the tree.
type Missing string

// The choices.
const (
	MissingError Missing = "error" // fail; the default
	MissingDrop  Missing = "drop"  // leave it out of the model
	MissingRoot  Missing = "root"  // hang it from the root
)

// Fit runs counts once, and fits a model to its rows.
func Fit(counts triplet.Pass, opts FitOptions) (*dmcore.Model, error) {
	if counts == nil {
		return nil, errNoRows
	}
	if err := errors.Join(opts.Check(), opts.Groups.check()); err != nil {
		return nil, err
	}
	leaves, err := opts.leaves()
	if err != nil {
		return nil, err
	}
	stats, err := pipeline.Gather(counts, opts.Groups.sheet(), leaves)
	if err != nil {
		return nil, err
	}
	return pipeline.Fit(stats, opts.FitOptions, opts.Remark)
}

// leaves returns what places features on the tree, or nil if there is none.
func (o *FitOptions) leaves() (*pipeline.Leaves, error) {
	missing := cmp.Or(o.Missing, MissingError)
	switch {
	case !slices.Contains([]Missing{MissingError, MissingDrop, MissingRoot}, missing):
		return nil, fmt.Errorf("unknown choice %q for missing features", missing)
	case o.Tree == nil && o.Missing != "":
		return nil, errors.New("without a tree no feature can be missing from it; set Tree, or leave Missing empty")
	case o.Tree == nil:
		return nil, nil
	case o.Tree.Len() == 0:
		return nil, errors.New("the tree has no nodes; get one from package tree")
	}
	return &pipeline.Leaves{
		Tree:     o.Tree,
		TreeName: cmp.Or(o.TreeName, "the tree"),
		Missing:  pipeline.Missing(missing),
		Notes:    o.Remark,
	}, nil
}

// Groups gives rows their groups, such as batches, by their keys. [ReadGroups] makes one.
type Groups sheet.Grouping

// ReadGroups reads a sample sheet: a TSV or CSV file with the row keys in a column. That is the
// first, unless the first row of counts that the Groups are used on has its key only in another.
// column holds the groups, and is a heading, a number from 1, or "" for the one after the keys.
// Of an Excel workbook (.xlsx) it reads the first visible worksheet that is not empty.
func ReadGroups(path, column string) (*Groups, error) {
	file, err := fileio.Open(path, nil)
	if err != nil {
		return nil, err
	}
	sheets, err := sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: []string{column}})
	if err != nil {
		return nil, err
	}
	return (*Groups)(sheets[0]), nil
}

// Of returns the group of the row with that key, or "" if it has none.
func (g *Groups) Of(row string) string { return g.sheet().Group(row) }

func (g *Groups) check() error {
	if g != nil && g.Name == "" {
		return errors.New("the Groups are empty; get them from ReadGroups")
	}
	return nil
}

func (g *Groups) sheet() *sheet.Grouping { return (*sheet.Grouping)(g) }
