package container

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// The encodings of an AnnData matrix, which has cells as rows.
const (
	denseEncoding = "dense"
	csrEncoding   = "csr_matrix" // compressed by cell
	cscEncoding   = "csc_matrix" // compressed by gene
)

func openAnnData(in *containerFile, root *hdf5.Object) error {
	obs, err := openFrame(root, "obs")
	if err != nil {
		return err
	}
	return openAnnDataMatrix(in, root, obs)
}

func openAnnDataMatrix(in *containerFile, root *hdf5.Object, obs *frame) error {
	in.Opts.Use(advice.OptionLayer)
	layer := cmp.Or(in.opts.Layer, "X")
	matrixPath, varPath := layerPaths(root, layer)
	others := otherLayers(root, layer)
	matrix, err := root.Get(matrixPath...)
	lacksMatrix := errors.Is(err, hdf5.ErrNotFound) || err == nil && isNull(matrix)
	if lacksMatrix && in.opts.AnnotationsOnly {
		in.Annotations[sheet.Samples] = func() (*sheet.Table, error) { return obs.annotations(in, obs.names) }
		return nil
	}
	if errors.Is(err, hdf5.ErrNotFound) {
		return missingLayer(others, fmt.Errorf("there is no matrix %q", layer))
	}
	if err != nil {
		return err
	}
	if isNull(matrix) {
		return missingLayer(others, fmt.Errorf("the matrix %s is empty", layer))
	}
	genes, err := openFrame(root, varPath...)
	if err != nil {
		return err
	}
	encoding, err := encodingOf(matrix)
	if err != nil {
		return err
	}
	if err := checkShape(matrix, len(obs.names), len(genes.names)); err != nil {
		return err
	}
	m := annotated{
		matrix:      matrix,
		cells:       obs,
		genes:       genes,
		byGene:      encoding == cscEncoding,
		layer:       layer,
		otherLayers: others,
	}
	return m.open(in, fmt.Sprintf("AnnData %s, %s", layer, strings.TrimSuffix(encoding, "_matrix")))
}

// isNull reports whether a matrix stands for Python's None.
func isNull(matrix *hdf5.Object) bool {
	encoding, err := readAttribute(matrix, "encoding-type")
	return err == nil && slices.Contains(encoding, "null")
}

// checkShape holds the shape that a sparse matrix declares, if it does, to the numbers of names.
func checkShape(matrix *hdf5.Object, cells, genes int) error {
	if !matrix.IsGroup() {
		return nil
	}
	shape, err := readAttribute(matrix, "shape")
	if errors.Is(err, hdf5.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	declared := strings.Join(shape, " by ")
	if declared != fmt.Sprintf("%d by %d", cells, genes) {
		return fmt.Errorf("/%s: the shape is %.60s, but there are names for %d by %d; write the file again",
			matrix.Path, declared, cells, genes)
	}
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

// otherLayers lists what could be read in place of a layer, for a message. It is "" if nothing could.
func otherLayers(root *hdf5.Object, layer string) string {
	var layers []string
	if root.Has("X") {
		layers = append(layers, "X")
	}
	if root.Has("matrix") && root.Has("row_attrs") { // loom
		layers = append(layers, "matrix")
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
	return label.Few(others, 20)
}

// missingLayer adds the cure to the problem of a layer that is not there.
func missingLayer(others string, problem error) error {
	if others == "" {
		return fmt.Errorf("%w, and no other; give the file that has the counts", problem)
	}
	return fmt.Errorf("%w; pick one with --layer: %s", problem, others)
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
