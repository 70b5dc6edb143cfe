package container

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

// The encodings of an AnnData matrix, which has cells as rows.
const (
	denseEncoding = "dense"
	csrEncoding   = "csr_matrix" // compressed by cell
	cscEncoding   = "csc_matrix" // compressed by gene
)

func openAnnData(in *source.Input, root *hdf5.Object) error {
	in.Opts.Use(advice.OptionLayer)
	layer := cmp.Or(in.Opts.Layer, "X")
	matrixPath, varPath := layerPaths(root, layer)
	others := otherLayers(root, layer)
	matrix, err := root.Get(matrixPath...)
	if errors.Is(err, hdf5.ErrNotFound) {
		return advice.Errorf(PickLayer, "there is no matrix %q", layer).With(others)
	}
	if err != nil {
		return err
	}
	obs, cells, err := openFrame(root, "obs")
	if err != nil {
		return err
	}
	_, genes, err := openFrame(root, varPath...)
	if err != nil {
		return err
	}
	encoding, err := encodingOf(matrix)
	if err != nil {
		return err
	}

	byGene := encoding == cscEncoding
	rows, cols := cells, genes
	if byGene {
		rows, cols = cols, rows
	}
	s, err := openStored(in, matrix, rows, cols)
	if err != nil {
		return err
	}
	s.explainValue = func(err error) error {
		return advice.Errorf(PickCountsLayer, "in %s, %w", layer, err).With(others)
	}
	s.publish(fmt.Sprintf("AnnData %s, %s", layer, strings.TrimSuffix(encoding, "_matrix")), byGene)

	samples := s.rows
	if byGene {
		samples = s.cols
	}
	in.Annotations = func() (*source.Annotations, error) { return obsAnnotations(in, obs, samples) }
	return nil
}

// layerPaths returns where a layer's matrix is, and the frame that names its genes.
// "raw" stands for the raw slot, which has genes of its own, unless a layer has that name.
func layerPaths(root *hdf5.Object, layer string) (matrix, genes []string) {
	switch {
	case layer == "X":
		return []string{"X"}, []string{"var"}
	case layer == "raw" && !root.Has("layers", "raw"):
		return []string{"raw", "X"}, []string{"raw", "var"}
	}
	return []string{"layers", layer}, []string{"var"}
}

// otherLayers lists what could be read in place of a layer, for a message.
func otherLayers(root *hdf5.Object, layer string) string {
	var layers []string
	if root.Has("X") {
		layers = append(layers, "X")
	}
	group, err := root.Get("layers")
	if err == nil {
		names, _ := group.Members() // opening a layer reports the error
		layers = append(layers, names...)
	}
	if root.Has("raw", "X") {
		layers = append(layers, "raw")
	}
	others := slices.DeleteFunc(layers, func(name string) bool { return name == layer })
	return cmp.Or(label.Few(others, 20), "there is no other")
}

func encodingOf(matrix *hdf5.Object) (string, error) {
	if !matrix.IsGroup() {
		return denseEncoding, nil
	}
	values, err := readAttribute(matrix, "encoding-type")
	if err != nil {
		return "", err
	}
	encoding := strings.Join(values, "")
	if encoding != csrEncoding && encoding != cscEncoding {
		return "", fmt.Errorf("/%s: the encoding %q is not read; save the matrix as CSR", matrix.Path, encoding)
	}
	return encoding, nil
}

func obsAnnotations(in *source.Input, obs *hdf5.Object, samples *source.Axis) (*source.Annotations, error) {
	headings, err := readAttribute(obs, "column-order")
	if err != nil {
		return nil, in.Wrap(err)
	}
	return readAnnotations(in, obs, samples.Keys(), headings), nil
}
