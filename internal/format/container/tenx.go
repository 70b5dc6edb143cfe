package container

import (
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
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
func openTenX(in *source.Input, root *hdf5.Object, group string) error {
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
	s, err := openStored(in, matrix, barcodes, features)
	if err != nil {
		return err
	}
	s.publish("10x HDF5", false)
	return nil
}

// tenXFeatures returns the IDs of the features, with "" for those of another type or genome.
func tenXFeatures(in *source.Input, matrix *hdf5.Object) ([]string, error) {
	if matrix.Has("genes") { // the older layout, which has no types
		return readNames(matrix, "genes")
	}
	ids, err := readNames(matrix, "features", "id")
	if err != nil {
		return nil, err
	}
	types, err := readTexts(matrix, "features", "feature_type")
	if err != nil && !errors.Is(err, hdf5.ErrNotFound) {
		return nil, err
	}
	if len(types) == len(ids) {
		in.Opts.Use(advice.OptionFeatureType)
	}
	note, err := label.KeepType(ids, types, in.Opts.FeatureType)
	if err != nil {
		return nil, err
	}
	if note != nil {
		in.Note(note)
	}
	if in.Opts.Genome != "" {
		in.Opts.Use(advice.OptionGenome)
		if err := keepGenome(matrix, ids, in.Opts.Genome); err != nil {
			return nil, err
		}
	}
	return ids, nil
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
