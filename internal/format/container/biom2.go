package container

import (
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

// openBIOM2 opens a BIOM 2 file. Of its two copies of the matrix, it takes the one
// that is compressed by sample.
func openBIOM2(in *containerFile, root *hdf5.Object) error {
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
	s.publish("BIOM 2", false)
	in.Annotations[sheet.Samples] = func() (*sheet.Table, error) { return biom2Annotations(in, root, s.rows) }
	in.Annotations[sheet.Features] = func() (*sheet.Table, error) {
		a, err := biom2Features(root, anyHeading)
		if err != nil {
			return nil, in.Wrap(err)
		}
		return alongAxis(a, s.cols), nil
	}
	return nil
}

func biom2Annotations(in *containerFile, root *hdf5.Object, samples *source.Axis) (*sheet.Table, error) {
	metadata, err := root.Get("sample", "metadata")
	if err != nil {
		return nil, in.Wrap(err)
	}
	return groupFrame(metadata, samples.Keys(), "").annotations(in, samples.Keys())
}
