// Package h5ad writes AnnData files, by anndata's on-disk specification.
package h5ad

import (
	"io"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5write"
)

// Metadata is what a file says beside its numbers.
type Metadata struct {
	// Obs and Var, which may be nil, are matched to the rows and the columns by key.
	Obs, Var *sheet.Table
	// Settings go to uns/dmkit.
	Settings []Entry
}

// An Entry is an array or a scalar in a mapping.
type Entry struct {
	Name  string
	Value h5write.Value
}

// An Axis has the keys of the rows or of the columns.
type Axis interface {
	Len() int64
	Key(place int64) string
	Find(key string) (place int64, ok bool)
}

// Content is what a file holds.
type Content struct {
	Metadata
	// Into, if not nil, is the file that the results are added to. Rows and Cols must be its own.
	Into       *Target
	Rows, Cols Axis
	X          *CSR // nil for none
	Obsm, Varm []Entry
	PCA        []Entry // for uns/pca, unless there are none
	Graph      *Graph  // nil for none
	// NewObs, which may be nil, has results to add to Obs. They replace its columns of the same headings.
	NewObs *sheet.Table
}

// A Graph is that of the rows' nearest neighbours in X_pca, as scanpy.pp.neighbors leaves it.
type Graph struct {
	Distances, Connectivities *CSR
	Neighbours                int64 // of a row, besides itself
}

// A CSR is a sparse matrix, stored by row.
type CSR struct {
	Entries              int64
	IndexType, ValueType h5write.Type
	// Before returns the number of entries before a row. It is called for each in turn, and once more.
	Before func(row int64) int64
	// Fill writes the columns and the values of all entries.
	Fill func(indices, data io.WriterAt) error
}

// Write writes c to out, which is empty. HDF5 is not written from start to end, so unless
// out is a regular file of its own, the file is made in tempDir and then copied.
func Write(out io.Writer, c Content, tempDir string, notes advice.Notes) error {
	file, ok := out.(*fileio.Output)
	if ok && file.Replaces() {
		return write(file, c, notes)
	}
	scratch, err := fileio.Scratch(tempDir)
	if err != nil {
		return err
	}
	defer scratch.Discard()
	if err := write(scratch, c, notes); err != nil {
		return err
	}
	_, err = io.Copy(struct{ io.Writer }{out}, scratch) // only Write words its errors
	return err
}

type writer struct {
	*h5write.File
	notes advice.Notes
}

const settingsName = "dmkit"

func write(out io.WriterAt, c Content, notes advice.Notes) error {
	if c.Into != nil {
		return c.Into.write(out, c, notes)
	}
	w := writer{File: h5write.New(out), notes: notes}
	uns := w.results(c, "uns")
	root := []h5write.Link{
		link("obs", w.frame(c.Rows, c.Obs, w.updated(match(c.Rows, c.Obs), match(c.Rows, c.NewObs)))),
		link("var", w.frame(c.Cols, c.Var, match(c.Cols, c.Var))),
	}
	for _, name := range []string{"obsm", "varm", "obsp", "varp", "layers"} {
		root = append(root, link(name, w.mapping(nil, w.results(c, name)...)))
	}
	root = append(root, link("uns", w.mapping(nil, uns...)))
	if c.X != nil {
		root = append(root, link("X", w.sparse(c.X, c.Rows.Len(), c.Cols.Len())))
	}
	return w.Close(w.Group(root, encoding("anndata", "0.1.0")...))
}

// results writes the members that c has for the mapping of that name.
func (w writer) results(c Content, name string) []h5write.Link {
	switch {
	case name == "obsm":
		return w.arrays(c.Obsm)
	case name == "varm":
		return w.arrays(c.Varm)
	case name == "obsp" && c.Graph != nil:
		return []h5write.Link{
			link("distances", w.sparse(c.Graph.Distances, c.Rows.Len(), c.Rows.Len())),
			link("connectivities", w.sparse(c.Graph.Connectivities, c.Rows.Len(), c.Rows.Len())),
		}
	case name != "uns":
		return nil
	}
	uns := []h5write.Link{link(settingsName, w.mapping(c.Settings))}
	if len(c.PCA) > 0 {
		uns = append(uns, link("pca", w.mapping(c.PCA)))
	}
	if c.Graph != nil {
		uns = append(uns, link("neighbors", w.graphSettings(c.Graph)))
	}
	return uns
}

func link(name string, object h5write.Object) h5write.Link {
	return h5write.Link{Name: name, Object: object}
}

// encoding returns the attributes that say what an element is, and then more.
func encoding(kind, version string, more ...h5write.Attribute) []h5write.Attribute {
	return append([]h5write.Attribute{
		{Name: "encoding-type", Value: h5write.String(kind)},
		{Name: "encoding-version", Value: h5write.String(version)},
	}, more...)
}

func (w writer) array(v h5write.Value) h5write.Object {
	kind := "array"
	switch {
	case v.IsScalar() && v.IsText():
		kind = "string"
	case v.IsScalar():
		kind = "numeric-scalar"
	case v.IsText():
		kind = "string-array"
	}
	return w.Dataset(v, encoding(kind, "0.2.0")...)
}

func (w writer) arrays(entries []Entry) []h5write.Link {
	var links []h5write.Link
	for _, e := range entries {
		links = append(links, link(e.Name, w.array(e.Value)))
	}
	return links
}

func (w writer) mapping(entries []Entry, others ...h5write.Link) h5write.Object {
	return w.Group(append(w.arrays(entries), others...), encoding("dict", "0.1.0")...)
}

func (w writer) graphSettings(g *Graph) h5write.Object {
	params := w.mapping([]Entry{
		{"n_neighbors", h5write.Integers(h5write.Int64, func(int64) int64 { return g.Neighbours + 1 })},
		{"method", h5write.String("umap")},
		{"metric", h5write.String("euclidean")},
		{"use_rep", h5write.String("X_pca")},
	})
	return w.mapping([]Entry{
		{"connectivities_key", h5write.String("connectivities")},
		{"distances_key", h5write.String("distances")},
	}, link("params", params))
}

func (w writer) sparse(x *CSR, rows, cols int64) h5write.Object {
	indices, indicesOut := w.Reserve(x.IndexType, x.Entries)
	data, dataOut := w.Reserve(x.ValueType, x.Entries)
	w.Fail(x.Fill(indicesOut, dataOut))
	indptr := w.Dataset(h5write.Integers(x.IndexType, x.Before, rows+1))

	dims := []int64{rows, cols}
	shape := h5write.Integers(h5write.Int64, func(i int64) int64 { return dims[i] }, 2)
	links := []h5write.Link{link("data", data), link("indices", indices), link("indptr", indptr)}
	return w.Group(links, encoding("csr_matrix", "0.1.0", h5write.Attribute{Name: "shape", Value: shape})...)
}
