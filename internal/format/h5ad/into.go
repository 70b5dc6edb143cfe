package h5ad

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/format/container"
	"dmkit/internal/format/h5write"
	"dmkit/internal/format/hdf5"
)

// ResidualLayer names the layer that a matrix becomes in a Target.
const ResidualLayer = "residuals"

var resultGroups = []string{"obs", "obsm", "varm", "obsp", "layers", "uns"}

// A Target is an AnnData file to which results are added. The output is a copy of its bytes, followed by the
// results and by new versions of the groups that list them. So no stored data are decoded, and none can be lost.
type Target struct {
	Name string
	// Rows and Cols are its names. Repeated ones of columns have -1, -2 and so on, as anndata gives them.
	Rows, Cols []string

	content    *io.SectionReader
	superblock *hdf5.Superblock
	root       *hdf5.Object
	groups     map[string]*hdf5.Object // those that may get results, if the file has them
	obsColumns []string
}

// OpenTarget refuses a file that results could not be added to. file must stay open.
func OpenTarget(file *fileio.Input) (*Target, error) {
	t := &Target{Name: file.Name, groups: map[string]*hdf5.Object{}}
	if err := t.open(file); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return t, nil
}

var errNoAnnData = errors.New("--into takes an AnnData file; make one with dm-convert -o NAME.h5ad")

func (t *Target) open(file *fileio.Input) (err error) {
	if file.Kind != fileio.HDF5 {
		return errNoAnnData
	}
	t.content, err = file.Random()
	if err != nil {
		return err
	}
	t.root, err = hdf5.Open(t.content, t.content.Size())
	if err != nil {
		return err
	}
	if !t.root.Has("obs") || !t.root.Has("var") || t.root.Has("mod") {
		return errNoAnnData
	}
	t.superblock, err = t.root.Superblock()
	if err != nil {
		return err
	}
	if err := t.readNames(); err != nil {
		return err
	}
	return t.openGroups()
}

func (t *Target) readNames() (err error) {
	t.Rows, t.obsColumns, err = container.FrameNames(t.root, "obs")
	if err != nil {
		return err
	}
	if at, err := label.CheckDistinct(t.Rows); err != nil {
		return fmt.Errorf("results are matched by name, and %.60q is repeated in obs; call obs_names_make_unique() "+
			"in anndata, and write the file again", t.Rows[at])
	}
	cols, _, err := container.FrameNames(t.root, "var")
	t.Cols = label.MakeUnique(cols)
	return err
}

func (t *Target) openGroups() error {
	links, _, err := t.root.Stored()
	if err != nil {
		return err
	}
	for _, l := range links {
		name := l.Name
		if !slices.Contains(resultGroups, name) {
			continue
		}
		if l.Target != "" { // its members would be in two groups, and counted in one
			return fmt.Errorf("/%s is a soft link, which cannot take results; read and write the file once with "+
				"anndata", name)
		}
		group, err := t.root.Get(name)
		if err != nil {
			return err
		}
		if _, _, err := group.Stored(); err != nil {
			return err
		}
		t.groups[name] = group
	}
	var version []string
	if attribute, err := t.groups["obs"].Attribute("encoding-version"); err == nil {
		version, _ = attribute.Strings(nil) // one that cannot be read is not the right one
	}
	if !slices.Equal(version, []string{"0.2.0"}) {
		return errors.New("/obs is in the layout of anndata before 0.8; read and write the file once with a " +
			"later anndata")
	}
	return nil
}

// Places returns for each of the Target's rows its place among the keys of the results. The two must have the
// same rows.
func (t *Target) Places(results *label.List) ([]int, error) {
	var places []int
	var missing []string
	for _, key := range t.Rows {
		place, found := results.Find(key)
		places = append(places, int(place))
		if !found {
			missing = append(missing, key)
		}
	}
	switch {
	case len(missing) == len(t.Rows):
		return nil,
			fmt.Errorf("%s: none of its rows, such as %s, has a result; give --into the file that the results are of",
				t.Name, label.Few(missing, 2))
	case missing != nil:
		return nil,
			fmt.Errorf("%s: %d of its %d rows have no result: %s; write the results without --into, as RESULTS, "+
				"and make a file of just their rows: dm-convert --rows RESULTS FILE.h5ad -o kept.h5ad, or in anndata, "+
				"which keeps the layers too", t.Name, len(missing), len(t.Rows), label.Few(missing, 3))
	case results.Len() > len(t.Rows):
		own := label.Of(t.Rows...)
		extra := slices.DeleteFunc(label.Keys(results, 0), func(key string) bool {
			_, found := own.Find(key)
			return found
		})
		return nil, fmt.Errorf("%s: it lacks %d rows of the results: %s; give --into a file that has them all",
			t.Name, len(extra), label.Few(extra, 3))
	}
	return places, nil
}

// write adds the results in c, whose axes are the Target's. Its annotations stay as they are, and X becomes a layer.
func (t *Target) write(out io.WriterAt, c Content, notes advice.Notes) error {
	w := writer{File: h5write.Extend(out, t.content, t.superblock), notes: notes}
	added := map[string][]h5write.Link{}
	if c.X != nil {
		added["layers"] = []h5write.Link{link(ResidualLayer, w.sparse(c.X, c.Rows.Len(), c.Cols.Len()))}
	}
	columns := slices.Clone(t.obsColumns)
	for _, column := range match(c.Rows, c.NewObs) {
		if t.groups["obs"].Has(column.Heading) && !slices.Contains(t.obsColumns, column.Heading) {
			return fmt.Errorf("%s: the index of obs is called %q, as a result is; rename it in anndata", t.Name,
				column.Heading)
		}
		added["obs"] = append(added["obs"], link(column.Heading, w.column(column)))
		if !slices.Contains(columns, column.Heading) {
			columns = append(columns, column.Heading)
		}
	}

	var root []h5write.Link
	for _, name := range resultGroups {
		old, links := t.groups[name], slices.Concat(added[name], w.results(c, name))
		t.noteReplaced(old, links, notes)
		switch {
		case len(links) == 0:
		case old == nil:
			root = append(root, link(name, w.mapping(nil, links...)))
		case name == "obs":
			order := h5write.Attribute{Name: "column-order", Value: h5write.StringList(columns)}
			root = append(root, link(name, w.Regroup(old, links, order)))
		default:
			root = append(root, link(name, w.Regroup(old, links)))
		}
	}
	return w.Close(w.Regroup(t.root, root))
}

func (t *Target) noteReplaced(group *hdf5.Object, links []h5write.Link, notes advice.Notes) {
	for _, l := range links {
		if group != nil && group.Has(l.Name) && l.Name != settingsName {
			notes.Addf("%s[%q] of %s is replaced by the new one", group.Path, l.Name, t.Name)
		}
	}
}
