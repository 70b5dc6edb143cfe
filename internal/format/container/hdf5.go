// Package container reads AnnData, 10x .h5 and BIOM files.
package container

import (
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

func OpenHDF5(in *source.Input) error {
	file, err := in.File.Random(in.NewSpool)
	if err != nil {
		return err
	}
	root, err := hdf5.Open(file, file.Size())
	if err != nil {
		return err
	}
	members, err := root.Members()
	if err != nil {
		return err
	}
	genomes := slices.DeleteFunc(slices.Clone(members), func(name string) bool { return !root.Has(name, "barcodes") || !root.Has(name, "genes") })
	switch {
	case root.Has("obs") && root.Has("var"):
		return openAnnData(in, root)
	case in.Opts.Layer != "":
		return ErrNoLayers
	case root.Has("observation") && root.Has("sample"):
		return openBIOM2(in, root)
	case root.Has("matrix", "barcodes"):
		return openTenX(in, root, "matrix")
	case len(genomes) == 1 && in.Opts.Genome == "":
		return openTenX(in, root, genomes[0])
	case slices.Contains(genomes, in.Opts.Genome):
		return openTenX(in, root, in.Opts.Genome)
	case len(genomes) > 0:
		return fmt.Errorf("there is a matrix for each genome; pick one with --genome: %s", label.Few(genomes, 8))
	}
	return fmt.Errorf("this HDF5 file holds %s, so it is not 10x, AnnData or BIOM; export it as one of those", label.Few(members, 6))
}

// readNames reads a list of keys.
func readNames(o *hdf5.Object, path ...string) ([]string, error) {
	a, err := array(o, path...)
	if err != nil {
		return nil, err
	}
	return a.Strings(label.Check)
}

// readTexts reads a list of any texts.
func readTexts(o *hdf5.Object, path ...string) ([]string, error) {
	a, err := array(o, path...)
	if err != nil {
		return nil, err
	}
	return a.Strings(nil)
}

func openTenX(in *source.Input, root *hdf5.Object, group string) error {
	matrix, err := root.Get(group)
	if err != nil {
		return err
	}
	barcodes, err := readNames(matrix, "barcodes")
	if err != nil {
		return err
	}
	var features []string
	if matrix.Has("genes") {
		features, err = readNames(matrix, "genes")
	} else {
		features, err = tenXFeatures(in, matrix)
	}
	if err != nil {
		return err
	}
	s, err := openStored(in, matrix, barcodes, features)
	if err == nil {
		s.describe("10x HDF5", false)
	}
	return err
}

// tenXFeatures returns the IDs of the features, with "" for those of another type or genome.
func tenXFeatures(in *source.Input, matrix *hdf5.Object) ([]string, error) {
	ids, err := readNames(matrix, "features", "id")
	if err != nil {
		return nil, err
	}
	types, err := readTexts(matrix, "features", "feature_type")
	if err != nil && !errors.Is(err, hdf5.ErrNotFound) {
		return nil, err
	}
	note, err := label.KeepType(ids, types, in.Opts.FeatureType)
	if note != nil {
		in.Notef("%w", note)
	}
	if err != nil || in.Opts.Genome == "" {
		return ids, err
	}
	genomes, err := readTexts(matrix, "features", "genome")
	if err != nil {
		return nil, err
	}
	if len(genomes) != len(ids) || !slices.Contains(genomes, in.Opts.Genome) {
		return nil, fmt.Errorf("no feature is of the genome %q; choose from %s", in.Opts.Genome, label.Few(slices.Compact(genomes), 8))
	}
	for i, genome := range genomes {
		if genome != in.Opts.Genome {
			ids[i] = ""
		}
	}
	return ids, nil
}

func openBIOM2(in *source.Input, root *hdf5.Object) error {
	samples, err := readNames(root, "sample", "ids")
	if err != nil {
		return err
	}
	features, err := readNames(root, "observation", "ids")
	if err != nil {
		return err
	}
	matrix, err := root.Get("sample", "matrix")
	if err != nil {
		return err
	}
	s, err := openStored(in, matrix, samples, features)
	if err != nil {
		return err
	}
	s.describe("BIOM 2", false)
	in.Annotations = func() (*source.Annotations, error) {
		metadata, err := root.Get("sample", "metadata")
		if err != nil {
			return nil, in.Wrap(err)
		}
		headings, err := metadata.Members()
		return readAnnotations(in, metadata, s.rows, headings), in.Wrap(err)
	}
	return nil
}

var ErrNoLayers = errors.New("only an .h5ad file has layers; drop --layer")
