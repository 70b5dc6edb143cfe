package container

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// listSeparator joins the items of a list, such as the ranks of a lineage, as BIOM's own TSV does.
const listSeparator = "; "

// FeatureAnnotations reads the features of a BIOM file of either version, with those of their
// metadata whose headings are wanted. It does not read the counts.
func FeatureAnnotations(file *fileio.Input, wanted func(heading string) bool) (*sheet.Table, error) {
	stored, err := file.Random()
	if err != nil {
		return nil, err
	}
	if file.Kind == fileio.JSON {
		outline, err := readBIOMOutline(stored)
		if err != nil {
			return nil, err
		}
		return biom1Metadata(outline.rows, wanted, jsonList), nil
	}
	root, err := hdf5.Open(stored, stored.Size())
	if err != nil {
		return nil, err
	}
	return biom2Features(root, wanted)
}

func anyHeading(string) bool { return true }

// biom1Metadata has a column for each wanted key that is in the metadata of any item.
func biom1Metadata(items []biomItem, wanted func(string) bool, text func(json.RawMessage) string) *sheet.Table {
	a := &sheet.Table{}
	merged := map[string]json.RawMessage{}
	for _, item := range items {
		a.Keys = append(a.Keys, jsonText(item.ID))
		maps.Copy(merged, item.Metadata)
	}
	for _, heading := range slices.Sorted(maps.Keys(merged)) {
		if !wanted(heading) {
			continue
		}
		column := make([]string, len(items))
		for i, item := range items {
			column[i] = text(item.Metadata[heading])
		}
		a.Columns = append(a.Columns, sheet.Column{Heading: heading, Values: column})
	}
	return a
}

// jsonList is jsonText, except that it joins the items of a list.
func jsonList(raw json.RawMessage) string {
	var items []json.RawMessage
	if err := json.Unmarshal(raw, &items); err != nil {
		return jsonText(raw)
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = jsonText(item)
	}
	return strings.Join(texts, listSeparator)
}

func biom2Features(root *hdf5.Object, wanted func(string) bool) (*sheet.Table, error) {
	if !root.Has("observation", "ids") {
		return nil, errors.New("this HDF5 file is not BIOM; give a BIOM file, or save the features as a table")
	}
	features, err := readNames(root, "observation", "ids")
	if err != nil {
		return nil, err
	}
	a := &sheet.Table{Keys: features}
	if len(features) == 0 || !root.Has("observation", "metadata") {
		return a, nil
	}
	metadata, err := root.Get("observation", "metadata")
	if err != nil {
		return nil, err
	}
	headings, err := metadata.Members()
	if err != nil {
		return nil, err
	}
	for _, heading := range headings {
		if !wanted(heading) {
			continue
		}
		column, err := readLists(metadata, heading, len(features))
		if err != nil {
			return nil, err
		}
		a.Columns = append(a.Columns, sheet.Column{Heading: heading, Values: column})
	}
	return a, nil
}

// readLists reads a dataset that has a value or a row of values for each feature, and joins each row.
func readLists(metadata *hdf5.Object, name string, features int) ([]string, error) {
	texts, err := readTexts(metadata, name)
	if err != nil {
		return nil, err
	}
	if len(texts)%features != 0 {
		return nil, hdf5.ErrDamaged
	}
	width := len(texts) / features
	lists := make([]string, features)
	for i := range lists {
		lists[i] = strings.Join(texts[i*width:(i+1)*width], listSeparator)
	}
	return lists, nil
}
