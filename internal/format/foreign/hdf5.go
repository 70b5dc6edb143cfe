package foreign

import (
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
)

func (in *Input) openHDF5() error {
	file, err := in.file.Random(in.newSpool)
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
		return in.openAnnData(root)
	case in.opts.Layer != "":
		return errNoLayers
	case root.Has("observation") && root.Has("sample"):
		return in.openBIOM2(root)
	case root.Has("matrix", "barcodes"):
		return in.openTenX(root, "matrix")
	case len(genomes) == 1 && in.opts.Genome == "":
		return in.openTenX(root, genomes[0])
	case slices.Contains(genomes, in.opts.Genome):
		return in.openTenX(root, in.opts.Genome)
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

func (in *Input) openTenX(root *hdf5.Object, group string) error {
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
		features, err = in.tenXFeatures(matrix)
	}
	if err != nil {
		return err
	}
	s, err := in.openStored(matrix, barcodes, features)
	if err == nil {
		s.describe("10x HDF5", false)
	}
	return err
}

// tenXFeatures returns the IDs of the features, with "" for those of another type or genome.
func (in *Input) tenXFeatures(matrix *hdf5.Object) ([]string, error) {
	ids, err := readNames(matrix, "features", "id")
	if err != nil {
		return nil, err
	}
	types, err := readTexts(matrix, "features", "feature_type")
	if err != nil && !errors.Is(err, hdf5.ErrNotFound) {
		return nil, err
	}
	note, err := label.KeepType(ids, types, in.opts.FeatureType)
	if note != nil {
		in.notef("%w", note)
	}
	if err != nil || in.opts.Genome == "" {
		return ids, err
	}
	genomes, err := readTexts(matrix, "features", "genome")
	if err != nil {
		return nil, err
	}
	if len(genomes) != len(ids) || !slices.Contains(genomes, in.opts.Genome) {
		return nil, fmt.Errorf("no feature is of the genome %q; choose from %s", in.opts.Genome, label.Few(slices.Compact(genomes), 8))
	}
	for i, genome := range genomes {
		if genome != in.opts.Genome {
			ids[i] = ""
		}
	}
	return ids, nil
}

func (in *Input) openBIOM2(root *hdf5.Object) error {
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
	s, err := in.openStored(matrix, samples, features)
	if err != nil {
		return err
	}
	s.describe("BIOM 2", false)
	in.Annotations = func() (*Annotations, error) {
		metadata, err := root.Get("sample", "metadata")
		if err != nil {
			return nil, in.wrap(err)
		}
		headings, err := metadata.Members()
		return in.readAnnotations(metadata, s.rows, headings), in.wrap(err)
	}
	return nil
}
