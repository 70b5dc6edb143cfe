package container

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// The attributes that name the cells and the genes of a loom file, the preferred first.
var (
	loomCellNames = []string{"CellID", "obs_names", "cell_id", "cell_names", "Barcode", "barcode"}
	loomGeneNames = []string{"Accession", "var_names", "ensembl_ids", "gene_ids", "Gene", "gene_names"}
)

// characterReference is how loom 2, whose texts are ASCII, stores any other character.
var characterReference = regexp.MustCompile(`&#[0-9]+;`)

// openLoom opens a loom file of version 2 or 3. Its matrices are dense, with genes as rows.
func openLoom(in *containerFile, root *hdf5.Object) error {
	in.Opts.Use(advice.OptionLayer)
	layer := cmp.Or(in.opts.Layer, "matrix")
	path := []string{"layers", layer}
	if layer == "matrix" {
		path = []string{"matrix"}
	}
	others := otherLayers(root, layer)
	matrix, err := root.Get(path...)
	if errors.Is(err, hdf5.ErrNotFound) {
		return missingLayer(others, fmt.Errorf("there is no matrix %q", layer))
	}
	if err != nil {
		return err
	}
	cells, err := openLoomFrame(root, "col_attrs", loomCellNames)
	if err != nil {
		return err
	}
	genes, err := openLoomFrame(root, "row_attrs", loomGeneNames)
	if err != nil {
		return err
	}
	m := annotated{matrix: matrix, cells: cells, genes: genes, byGene: true, layer: layer, otherLayers: others}
	return m.open(in, "loom "+layer)
}

// openLoomFrame opens a group of attributes, whose lines are named by the first of indexes that it has.
func openLoomFrame(root *hdf5.Object, name string, indexes []string) (*frame, error) {
	group, err := root.Get(name)
	if err != nil {
		return nil, err
	}
	if members, err := group.Members(); err == nil && len(members) == 1 { // whatever it is called
		indexes = slices.Concat(indexes, members)
	}
	found := slices.IndexFunc(indexes, func(index string) bool { return group.Has(index) })
	if found < 0 {
		return nil, fmt.Errorf("/%s has no names; store them there as one of %s", name, strings.Join(indexes, ", "))
	}
	f := groupFrame(group, nil, indexes[found])
	f.read = func(heading string) (sheet.Column, error) {
		c, err := readColumn(group, heading)
		for i, value := range c.Values {
			if strings.Contains(value, "&#") {
				c.Values[i] = characterReference.ReplaceAllStringFunc(value, html.UnescapeString)
			}
		}
		return c, err
	}
	names, err := f.read(indexes[found])
	if err != nil {
		return nil, err
	}
	f.names = names.Values
	return f, checkNames(group, f.names)
}
