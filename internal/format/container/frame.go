package container

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

// openFrame returns an AnnData data frame, which is a group of columns, and the names of its lines.
func openFrame(root *hdf5.Object, path ...string) (*hdf5.Object, []string, error) {
	frame, err := root.Get(path...)
	if err != nil {
		return nil, nil, err
	}
	if !frame.IsGroup() {
		return nil, nil, fmt.Errorf("/%s is in the layout of anndata before 0.7; "+
			"read and write the file once with a later anndata", frame.Path)
	}
	index, err := readAttribute(frame, "_index")
	if err != nil {
		return nil, nil, err
	}
	names, err := readColumn(frame, strings.Join(index, ""))
	if err != nil {
		return nil, nil, err
	}
	for i, name := range names {
		if err := label.Check(name); err != nil {
			return nil, nil, fmt.Errorf("/%s, line %d: %w", frame.Path, i+1, err)
		}
	}
	return frame, names, nil
}

// readAnnotations reads columns of a frame. It leaves out, with a warning, those that it cannot.
func readAnnotations(in *source.Input, frame *hdf5.Object, keys, headings []string) *source.Annotations {
	a := &source.Annotations{Keys: keys}
	for _, heading := range headings {
		column, err := readAnnotation(frame, heading, len(keys))
		if err != nil {
			in.Notef("warning: left out the annotation %q: %w", heading, err)
			continue
		}
		a.Headings = append(a.Headings, heading)
		a.Columns = append(a.Columns, column)
	}
	return a
}

func readAnnotation(frame *hdf5.Object, heading string, samples int) ([]string, error) {
	column, err := readColumn(frame, heading)
	if err != nil {
		return nil, err
	}
	if len(column) != samples {
		return nil, errors.New("it does not have one value for each sample")
	}
	return column, nil
}

// readColumn reads a plain, categorical or nullable column. A missing value is "".
func readColumn(frame *hdf5.Object, name string) ([]string, error) {
	column, err := frame.Get(strings.Split(name, "/")...) // a slash in a name makes a subgroup
	if err != nil {
		return nil, err
	}
	if column.Has("codes") {
		return readCategorical(column)
	}
	reference, err := column.Attribute("categories")
	if errors.Is(err, hdf5.ErrNotFound) {
		return readNullable(column)
	}
	if err != nil {
		return nil, err
	}
	return readOldCategorical(column, reference)
}

// readCategorical reads a group of codes and their categories.
func readCategorical(column *hdf5.Object) ([]string, error) {
	codes, err := readTexts(column, "codes")
	if err != nil {
		return nil, err
	}
	categories, err := readNullable(column, "categories")
	if err != nil {
		return nil, err
	}
	return decodeCategories(codes, categories)
}

// readOldCategorical reads a list of codes with a reference to their categories, as anndata 0.7 has them.
func readOldCategorical(column *hdf5.Object, reference *hdf5.Array) ([]string, error) {
	codes, err := readTexts(column)
	if err != nil {
		return nil, err
	}
	list, err := reference.Referent()
	if err != nil {
		return nil, err
	}
	categories, err := readTexts(list)
	if err != nil {
		return nil, err
	}
	return decodeCategories(codes, categories)
}

// decodeCategories overwrites each code with its category. A negative code is a missing value.
func decodeCategories(codes, categories []string) ([]string, error) {
	for i, text := range codes {
		code, err := strconv.Atoi(text)
		switch {
		case err != nil || code >= len(categories):
			return nil, hdf5.ErrDamaged
		case code < 0:
			codes[i] = ""
		default:
			codes[i] = categories[code]
		}
	}
	return codes, nil
}

// readNullable reads a list, or a group of values and the mask of the missing ones.
func readNullable(o *hdf5.Object, path ...string) ([]string, error) {
	column, err := o.Get(path...)
	if err != nil {
		return nil, err
	}
	if !column.IsGroup() {
		return readTexts(column)
	}
	values, err := readTexts(column, "values")
	if err != nil {
		return nil, err
	}
	mask, err := readTexts(column, "mask")
	if err != nil {
		return nil, err
	}
	for i := range min(len(mask), len(values)) {
		if mask[i] == "TRUE" || mask[i] == "1" {
			values[i] = ""
		}
	}
	return values, nil
}
