package container

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
)

// What R stores for a missing value.
const (
	missingLogical = "NA"
	missingInteger = "-2147483648"
)

// A column is the values of an annotation, as texts, with their type. A missing value is "".
type column struct {
	values []string
	stored source.ColumnType
}

// readColumn reads a plain, categorical or nullable column.
func readColumn(frame *hdf5.Object, name string) (column, error) {
	o, err := frame.Get(strings.Split(name, "/")...) // a slash in a name makes a subgroup
	if err != nil {
		return column{}, err
	}
	if o.Has("codes") {
		return readCategorical(o)
	}
	reference, err := o.Attribute("categories")
	if errors.Is(err, hdf5.ErrNotFound) {
		return readNullable(o)
	}
	if err != nil {
		return column{}, err
	}
	return readOldCategorical(o, reference)
}

// readCategorical reads a group of codes and their categories.
func readCategorical(o *hdf5.Object) (column, error) {
	codes, err := readPlain(o, "codes")
	if err != nil {
		return column{}, err
	}
	categories, err := readNullable(o, "categories")
	if err != nil {
		return column{}, err
	}
	return decodeCategories(codes.values, categories, isOrdered(o))
}

// readOldCategorical reads a list of codes with a reference to their categories, as anndata 0.7 has them.
func readOldCategorical(o *hdf5.Object, reference *hdf5.Array) (column, error) {
	codes, err := readPlain(o)
	if err != nil {
		return column{}, err
	}
	list, err := reference.Referent()
	if err != nil {
		return column{}, err
	}
	categories, err := readPlain(list)
	if err != nil {
		return column{}, err
	}
	return decodeCategories(codes.values, categories, isOrdered(list))
}

func isOrdered(o *hdf5.Object) bool {
	ordered, err := readAttribute(o, "ordered")
	return err == nil && slices.ContainsFunc(ordered, isTrue)
}

func isTrue(text string) bool { return text == "TRUE" || text == "1" }

// decodeCategories overwrites each code with its category. A negative code is a missing value.
func decodeCategories(codes []string, categories column, ordered bool) (column, error) {
	for i, text := range codes {
		code, err := strconv.Atoi(text)
		switch {
		case text == "" || code < 0:
			codes[i] = ""
		case err != nil || code >= len(categories.values):
			return column{}, hdf5.ErrDamaged
		default:
			codes[i] = categories.values[code]
		}
	}
	stored := source.ColumnType{
		Kind:       categories.stored.Kind,
		Categories: append([]string{}, categories.values...), // not nil, even if there are none
		Ordered:    ordered,
	}
	return column{values: codes, stored: stored}, nil
}

// readNullable reads a list, or a group of values and the mask of the missing ones.
func readNullable(parent *hdf5.Object, path ...string) (column, error) {
	o, err := parent.Get(path...)
	if err != nil {
		return column{}, err
	}
	if !o.IsGroup() {
		return readPlain(o)
	}
	c, err := readPlain(o, "values")
	if err != nil {
		return column{}, err
	}
	mask, err := readTexts(o, "mask")
	if err != nil {
		return column{}, err
	}
	for i := range min(len(mask), len(c.values)) {
		if isTrue(mask[i]) {
			c.values[i] = ""
		}
	}
	return c, nil
}

// readPlain reads a dataset.
func readPlain(o *hdf5.Object, path ...string) (column, error) {
	array, err := arrayAt(o, path...)
	if err != nil {
		return column{}, err
	}
	values, err := array.Strings(nil)
	if err != nil {
		return column{}, err
	}
	kind := kindOf(array)
	for i, value := range values {
		if kind == source.Logicals && value == missingLogical || kind == source.Integers && value == missingInteger {
			values[i] = ""
		}
	}
	return column{values: values, stored: source.ColumnType{Kind: kind}}, nil
}

func kindOf(array *hdf5.Array) source.ValueKind {
	switch {
	case array.IsLogical():
		return source.Logicals
	case array.IsText() || array.IsEnum():
		return source.Texts
	case array.IsFloat():
		return source.Reals
	}
	return source.Integers
}
