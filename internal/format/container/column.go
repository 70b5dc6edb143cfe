package container

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// What R stores for a missing value.
const (
	missingLogical = "NA"
	missingInteger = "-2147483648"
)

// readColumn reads a plain, categorical or nullable column.
func readColumn(frame *hdf5.Object, name string) (sheet.Column, error) {
	o, err := frame.Get(strings.Split(name, "/")...) // a slash in a name makes a subgroup
	if err != nil {
		return sheet.Column{}, err
	}
	if o.Has("codes") {
		return readCategorical(o)
	}
	reference, err := o.Attribute("categories")
	if errors.Is(err, hdf5.ErrNotFound) {
		return readNullable(o)
	}
	if err != nil {
		return sheet.Column{}, err
	}
	return readOldCategorical(o, reference)
}

// readCategorical reads a group of codes and their categories.
func readCategorical(o *hdf5.Object) (sheet.Column, error) {
	codes, err := readPlain(o, "codes")
	if err != nil {
		return sheet.Column{}, err
	}
	categories, err := readNullable(o, "categories")
	if err != nil {
		return sheet.Column{}, err
	}
	return decodeCategories(codes.Values, categories, isOrdered(o))
}

// readOldCategorical reads a list of codes with a reference to their categories, as anndata 0.7 has them.
func readOldCategorical(o *hdf5.Object, reference *hdf5.Array) (sheet.Column, error) {
	codes, err := readPlain(o)
	if err != nil {
		return sheet.Column{}, err
	}
	list, err := reference.Referent()
	if err != nil {
		return sheet.Column{}, err
	}
	categories, err := readPlain(list)
	if err != nil {
		return sheet.Column{}, err
	}
	return decodeCategories(codes.Values, categories, isOrdered(list))
}

func isOrdered(o *hdf5.Object) bool {
	ordered, err := readAttribute(o, "ordered")
	return err == nil && slices.ContainsFunc(ordered, isTrue)
}

func isTrue(text string) bool { return text == "TRUE" || text == "1" }

// decodeCategories overwrites each code with its category. A negative code is a missing value.
func decodeCategories(codes []string, categories sheet.Column, ordered bool) (sheet.Column, error) {
	var isBlank []bool
	if categories.IsBlank != nil {
		isBlank = make([]bool, len(codes))
	}
	for i, text := range codes {
		code, err := strconv.Atoi(text)
		switch {
		case text == "" || code < 0:
			codes[i] = ""
		case err != nil || code >= len(categories.Values):
			return sheet.Column{}, hdf5.ErrDamaged
		default:
			codes[i] = categories.Values[code]
			if isBlank != nil {
				isBlank[i] = categories.IsBlank[code]
			}
		}
	}
	stored := sheet.Type{
		Kind:       categories.Kind,
		Categories: append([]string{}, categories.Values...), // not nil, even if there are none
		Ordered:    ordered,
		Single:     categories.Single,
	}
	return sheet.Column{Values: codes, IsBlank: isBlank, Type: stored}, nil
}

// readNullable reads a list, or a group of values and the mask of the missing ones.
func readNullable(parent *hdf5.Object, path ...string) (sheet.Column, error) {
	o, err := parent.Get(path...)
	if err != nil {
		return sheet.Column{}, err
	}
	if !o.IsGroup() {
		return readPlain(o)
	}
	c, err := readPlain(o, "values")
	if err != nil {
		return sheet.Column{}, err
	}
	mask, err := readTexts(o, "mask")
	if err != nil {
		return sheet.Column{}, err
	}
	for i := range min(len(mask), len(c.Values)) {
		if !isTrue(mask[i]) {
			continue
		}
		c.Values[i] = ""
		if c.IsBlank != nil {
			c.IsBlank[i] = false
		}
	}
	return c, nil
}

// readPlain reads a dataset.
func readPlain(o *hdf5.Object, path ...string) (sheet.Column, error) {
	array, err := arrayAt(o, path...)
	if err != nil {
		return sheet.Column{}, err
	}
	values, err := array.Strings(nil)
	if err != nil {
		return sheet.Column{}, err
	}
	kind := kindOf(array)
	for i, value := range values {
		if kind == sheet.Logicals && value == missingLogical || kind == sheet.Integers && value == missingInteger {
			values[i] = ""
		}
	}
	c := sheet.Column{Values: values, Type: sheet.Type{Kind: kind, Single: array.IsSingle()}}
	if kind == sheet.Texts && slices.Contains(values, "") {
		for _, value := range values {
			c.IsBlank = append(c.IsBlank, value == "")
		}
	}
	return c, nil
}

func kindOf(array *hdf5.Array) sheet.Kind {
	switch {
	case array.IsLogical():
		return sheet.Logicals
	case array.IsText() || array.IsEnum():
		return sheet.Texts
	case array.IsFloat():
		return sheet.Reals
	}
	return sheet.Integers
}
