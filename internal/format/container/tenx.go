package container

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// genomeGroups returns the members of root that are matrices in the older 10x layout,
// which has a group for each genome. The newer one has a single group, "matrix".
func genomeGroups(root *hdf5.Object, members []string) []string {
	var genomes []string
	for _, name := range members {
		if root.Has(name, "barcodes") && root.Has(name, "genes") {
			genomes = append(genomes, name)
		}
	}
	return genomes
}

// openTenX opens the matrix in a group of root, which is compressed by barcode.
func openTenX(in *containerFile, root *hdf5.Object, group string) error {
	matrix, err := root.Get(group)
	if err != nil {
		return err
	}
	barcodes, err := readNames(matrix, "barcodes")
	if err != nil {
		return err
	}
	features, err := tenXFeatures(in, matrix)
	if err != nil {
		return err
	}
	keys, err := features.keys(in)
	if err != nil {
		return err
	}
	s, err := openStored(in, matrix, barcodes, keys)
	if err != nil {
		return err
	}
	s.publish("10x HDF5", false)
	features.publish(in, s.cols)
	return nil
}

// tenXFeatures returns the features, of which those of another type or genome are left out.
func tenXFeatures(in *containerFile, matrix *hdf5.Object) (*featureList, error) {
	if matrix.Has("genes") { // the older layout, which has no types
		return openTenXFeatures(matrix, "genes", map[string]string{"gene_symbols": "gene_names"})
	}
	group, err := matrix.Get("features")
	if err != nil {
		return nil, err
	}
	datasets := map[string]string{"gene_symbols": "name", "feature_types": "feature_type", "genome": "genome"}
	features, err := openTenXFeatures(group, "id", datasets)
	if err != nil {
		return nil, err
	}
	types, err := readTexts(group, "feature_type")
	if err != nil && !errors.Is(err, hdf5.ErrNotFound) {
		return nil, err
	}
	if err := features.keepType(in, types); err != nil {
		return nil, err
	}
	if in.opts.Genome != "" {
		in.Opts.Use(advice.OptionGenome)
		if err := keepGenome(matrix, features.kept, in.opts.Genome); err != nil {
			return nil, err
		}
	}
	return features, nil
}

// openTenXFeatures opens the lists in a group. datasets has their names, by the headings that scanpy gives them.
func openTenXFeatures(group *hdf5.Object, index string, datasets map[string]string) (*featureList, error) {
	ids, err := readNames(group, index)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(datasets, func(_, dataset string) bool { return !group.Has(dataset) })
	headings := func() ([]string, error) { return slices.Sorted(maps.Keys(datasets)), nil }
	read := func(heading string) (sheet.Column, error) {
		dataset, ok := datasets[heading]
		if !ok {
			return sheet.Column{}, hdf5.ErrNotFound
		}
		return readPlain(group, dataset)
	}
	return newFeatureList(&frame{names: ids, headings: headings, read: read}), nil
}

// keepGenome blanks the IDs of the features that are not of the wanted genome.
func keepGenome(matrix *hdf5.Object, ids []string, want string) error {
	genomes, err := readTexts(matrix, "features", "genome")
	if err != nil {
		return err
	}
	if len(genomes) != len(ids) || !slices.Contains(genomes, want) {
		choices := label.Few(slices.Compact(genomes), 8)
		return fmt.Errorf("no feature is of the genome %q; choose from %s", want, choices)
	}
	for i, genome := range genomes {
		if genome != want {
			ids[i] = ""
		}
	}
	return nil
}
