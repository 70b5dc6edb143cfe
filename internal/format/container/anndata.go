package container

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

func attribute(o *hdf5.Object, name string) ([]string, error) {
	a, err := o.Attribute(name)
	if err != nil {
		return nil, err
	}
	return a.Strings(nil)
}

// layersOf lists what --layer may name.
func layersOf(root *hdf5.Object) (layers []string) {
	if root.Has("X") {
		layers = append(layers, "X")
	}
	if group, err := root.Get("layers"); err == nil {
		names, _ := group.Members() // opening a layer reports the error
		layers = append(layers, names...)
	}
	if root.Has("raw", "X") {
		layers = append(layers, "raw")
	}
	return layers
}

func openAnnData(in *source.Input, root *hdf5.Object) error {
	layer := cmp.Or(in.Opts.Layer, "X")
	path, varPath := []string{"layers", layer}, []string{"var"}
	switch {
	case layer == "X":
		path = []string{"X"}
	case layer == "raw" && !root.Has(path...):
		path, varPath = []string{"raw", "X"}, []string{"raw", "var"}
	}
	layers := cmp.Or(label.Few(slices.DeleteFunc(layersOf(root), func(name string) bool { return name == layer }), 20), "there is no other")
	matrix, err := root.Get(path...)
	if errors.Is(err, hdf5.ErrNotFound) {
		return fmt.Errorf("there is no matrix %q; pick one with --layer: %s", layer, layers)
	} else if err != nil {
		return err
	}
	obs, cells, err := frameIndex(root, "obs")
	if err != nil {
		return err
	}
	_, genes, err := frameIndex(root, varPath...)
	if err != nil {
		return err
	}

	encoding := "dense"
	if matrix.IsGroup() {
		values, err := attribute(matrix, "encoding-type")
		if encoding = strings.Join(values, ""); encoding != "csr_matrix" && encoding != "csc_matrix" {
			return cmp.Or(err, fmt.Errorf("/%s: the encoding %q is not read; save the matrix as CSR", matrix.Path, encoding))
		}
	}
	byGene, rows, cols := encoding == "csc_matrix", cells, genes
	if byGene {
		rows, cols = genes, cells
	}
	s, err := openStored(in, matrix, rows, cols)
	if err != nil {
		return err
	}
	s.describe(fmt.Sprintf("AnnData %s, %s", layer, strings.TrimSuffix(encoding, "_matrix")), byGene)
	s.explain = func(err error) error {
		return fmt.Errorf("in %s, %w, or pick them with --layer: %s", layer, err, layers)
	}
	in.Annotations = func() (*source.Annotations, error) {
		headings, err := attribute(obs, "column-order")
		if byGene {
			return readAnnotations(in, obs, s.cols, headings), in.Wrap(err)
		}
		return readAnnotations(in, obs, s.rows, headings), in.Wrap(err)
	}
	return nil
}

// frameIndex returns a data frame and the names of its lines.
func frameIndex(root *hdf5.Object, path ...string) (*hdf5.Object, []string, error) {
	frame, err := root.Get(path...)
	if err != nil {
		return nil, nil, err
	}
	if !frame.IsGroup() {
		return nil, nil, fmt.Errorf("/%s is in the layout of anndata before 0.7; read and write the file once with a later anndata", frame.Path)
	}
	index, err := attribute(frame, "_index")
	if err != nil {
		return nil, nil, err
	}
	names, err := readColumn(frame, strings.Join(index, ""))
	for i := 0; i < len(names) && err == nil; i++ {
		if err = label.Check(names[i]); err != nil {
			err = fmt.Errorf("/%s, line %d: %w", frame.Path, i+1, err)
		}
	}
	return frame, names, err
}

// readAnnotations reads columns of a frame, and passes over those that it cannot.
func readAnnotations(in *source.Input, frame *hdf5.Object, samples *source.Axis, headings []string) *source.Annotations {
	a := &source.Annotations{Keys: samples.Keys()}
	for _, heading := range headings {
		column, err := readColumn(frame, heading)
		if err == nil && len(column) != len(a.Keys) {
			err = errors.New("it does not have one value for each sample")
		}
		if err != nil {
			in.Notef("warning: left out the annotation %q: %v", heading, err)
			continue
		}
		a.Headings, a.Columns = append(a.Headings, heading), append(a.Columns, column)
	}
	return a
}

// readColumn reads a plain, categorical or nullable column. A missing value is "".
func readColumn(frame *hdf5.Object, name string) ([]string, error) {
	column, err := frame.Get(strings.Split(name, "/")...)
	if err != nil {
		return nil, err
	}
	if column.Has("codes") {
		codes, err := readTexts(column, "codes")
		if err != nil {
			return nil, err
		}
		categories, err := readNullable(column, "categories")
		return decodeCategories(codes, categories, err)
	}
	reference, err := column.Attribute("categories") // as anndata 0.7 has them
	if errors.Is(err, hdf5.ErrNotFound) {
		return readNullable(column)
	} else if err != nil {
		return nil, err
	}
	codes, err := readTexts(column)
	if err != nil {
		return nil, err
	}
	list, err := reference.Referent()
	if err != nil {
		return nil, err
	}
	categories, err := readTexts(list)
	return decodeCategories(codes, categories, err)
}

func decodeCategories(codes, categories []string, err error) ([]string, error) {
	for i := 0; i < len(codes) && err == nil; i++ {
		switch code, notNumber := strconv.Atoi(codes[i]); {
		case notNumber != nil || code >= len(categories):
			err = hdf5.ErrDamaged
		case code < 0:
			codes[i] = ""
		default:
			codes[i] = categories[code]
		}
	}
	return codes, err
}

// readNullable reads a list, or a group of values and the mask of the missing ones.
func readNullable(o *hdf5.Object, path ...string) ([]string, error) {
	o, err := o.Get(path...)
	if err != nil {
		return nil, err
	}
	if !o.IsGroup() {
		return readTexts(o)
	}
	values, err := readTexts(o, "values")
	if err != nil {
		return nil, err
	}
	mask, err := readTexts(o, "mask")
	for i := range min(len(mask), len(values)) {
		if slices.Contains([]string{"TRUE", "1"}, mask[i]) {
			values[i] = ""
		}
	}
	return values, err
}
