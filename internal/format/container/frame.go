package container

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// A frame is a table of annotations, with a line for each sample or feature in the file.
// Its columns are read only when they are asked for.
type frame struct {
	names    []string // of the lines
	index    string   // the heading of those names, if an AnnData file gives them one
	headings func() ([]string, error)
	read     func(heading string) (sheet.Column, error)
}

// groupFrame returns the frame whose columns are the members of a group, but for the one of its names.
func groupFrame(group *hdf5.Object, names []string, index string) *frame {
	headings := func() ([]string, error) {
		members, err := group.Members()
		return slices.DeleteFunc(slices.Clone(members), func(name string) bool { return name == index }), err
	}
	read := func(heading string) (sheet.Column, error) { return readColumn(group, heading) }
	return &frame{names: names, headings: headings, read: read}
}

// openFrame opens an AnnData data frame, which is a group of columns.
func openFrame(root *hdf5.Object, path ...string) (*frame, error) {
	group, err := root.Get(path...)
	if err != nil {
		return nil, err
	}
	if !group.IsGroup() {
		return nil, fmt.Errorf("/%s is in the layout of anndata before 0.7; "+
			"read and write the file once with a later anndata", group.Path)
	}
	attribute, err := readAttribute(group, "_index")
	if err != nil {
		return nil, err
	}
	index := strings.Join(attribute, "")
	names, err := readColumn(group, index)
	if err != nil {
		return nil, err
	}
	if err := checkNames(group, names.Values); err != nil {
		return nil, err
	}
	f := groupFrame(group, names.Values, index)
	f.index = index
	f.headings = func() ([]string, error) {
		headings, err := readAttribute(group, "column-order")
		if errors.Is(err, hdf5.ErrNotFound) { // R writes none for a frame without columns
			return nil, nil
		}
		return headings, err
	}
	return f, nil
}

func checkNames(group *hdf5.Object, names []string) error {
	for i, name := range names {
		if err := label.Check(name); err != nil {
			return fmt.Errorf("/%s, line %d: %w", group.Path, i+1, err)
		}
	}
	return nil
}

// column reads a column, which must have a value for each line.
func (f *frame) column(heading string) (sheet.Column, error) {
	c, err := f.read(heading)
	if err == nil && len(c.Values) != len(f.names) {
		return sheet.Column{}, errors.New("it does not have one value for each name")
	}
	return c, err
}

// firstTexts returns the first of these columns that can be read and holds text, or nil.
func (f *frame) firstTexts(headings ...string) []string {
	for _, heading := range headings {
		c, err := f.column(heading)
		if err == nil && c.Kind == sheet.Texts {
			return c.Values
		}
	}
	return nil
}

// annotations is table for a matrix that is being read.
func (f *frame) annotations(in *containerFile, keys []string) (*sheet.Table, error) {
	all := func(string) bool { return true }
	t, err := f.table(keys, all, func(remark error) { in.Notef("%w", remark) })
	if err != nil {
		return nil, in.Wrap(err)
	}
	return t, nil
}

// table reads the wanted columns, under the given keys. It leaves out, with a warning, those that it cannot.
func (f *frame) table(keys []string, wanted func(heading string) bool, notes advice.Notes) (*sheet.Table, error) {
	headings, err := f.headings()
	if err != nil {
		return nil, err
	}
	t := &sheet.Table{Keys: keys}
	if f.index != "_index" && slices.Equal(keys, f.names) {
		t.KeyHeading = f.index
	}
	for _, heading := range headings {
		if !wanted(heading) {
			continue
		}
		c, err := f.column(heading)
		if err != nil {
			notes.Addf("warning: left out the annotation %q: %w", heading, err)
			continue
		}
		c.Heading = heading
		t.Columns = append(t.Columns, c)
	}
	return t, nil
}
