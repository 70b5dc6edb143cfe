package container

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
)

// openHDF5 tells the format of in.File by the groups at its root, reads the names, and
// sets up the pass over the matrix.
func openHDF5(in *containerFile) error {
	file, err := in.File.Random()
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
	genomes := genomeGroups(root, members)
	switch {
	case root.Has("mod") && !root.Has("X"):
		return openMuData(in, root)
	case root.Has("row_attrs") && root.Has("col_attrs"):
		return openLoom(in, root)
	case root.Has("obs") && root.Has("var"):
		return openAnnData(in, root)
	case in.opts.Layer != "":
		return ErrNoLayers
	case root.Has("observation") && root.Has("sample"):
		return openBIOM2(in, root)
	case root.Has("matrix", "barcodes"):
		return openTenX(in, root, "matrix")
	case len(genomes) == 1 && in.opts.Genome == "":
		return openTenX(in, root, genomes[0])
	case slices.Contains(genomes, in.opts.Genome):
		in.Opts.Use(advice.OptionGenome)
		return openTenX(in, root, in.opts.Genome)
	case len(genomes) > 0:
		return fmt.Errorf("there is a matrix for each genome; pick one with --genome: %s", label.Few(genomes, 8))
	}
	return fmt.Errorf("this HDF5 file holds %s, so it is not 10x, AnnData or BIOM; export it as one of those",
		label.Few(members, 6))
}

// arrayAt returns the dataset at a path below o, or o itself for no path.
func arrayAt(o *hdf5.Object, path ...string) (*hdf5.Array, error) {
	dataset, err := o.Get(path...)
	if err != nil {
		return nil, err
	}
	return dataset.Array()
}

// readNames reads a list of keys.
func readNames(o *hdf5.Object, path ...string) ([]string, error) {
	array, err := arrayAt(o, path...)
	if err != nil {
		return nil, err
	}
	return array.Strings(label.Check)
}

// readTexts reads a list of any values, as texts.
func readTexts(o *hdf5.Object, path ...string) ([]string, error) {
	array, err := arrayAt(o, path...)
	if err != nil {
		return nil, err
	}
	return array.Strings(nil)
}

// readAttribute reads the values of an attribute, as texts.
func readAttribute(o *hdf5.Object, name string) ([]string, error) {
	array, err := o.Attribute(name)
	if err != nil {
		return nil, err
	}
	return array.Strings(nil)
}
