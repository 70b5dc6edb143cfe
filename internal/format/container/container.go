// Package container reads the files that hold a matrix together with its names and
// annotations: AnnData, MuData, loom, 10x .h5 and BIOM 2, which are HDF5, and BIOM 1, which is JSON.
package container

import (
	"errors"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/source"
)

// Options choose a matrix and its features.
type Options struct {
	// Layer names the matrix of an AnnData or loom file: a layer, "raw", or "" for the main one.
	Layer string
	// Genome picks the features of one genome from a 10x .h5 file.
	Genome string
	// Modality picks one matrix of a MuData file.
	Modality string
	// FeatureType and Symbols are as in [triplet.Options].
	FeatureType string
	Symbols     bool
	// AnnotationsOnly opens an AnnData file without a matrix too, for the annotations of its samples.
	AnnotationsOnly bool
}

// ErrNoLayers is the fault of asking for a layer of a file that has none.
var ErrNoLayers = errors.New("only .h5ad, .h5mu and loom files have layers; drop --layer")

// A containerFile is the open file of a container, and what to take from it.
type containerFile struct {
	*source.Matrix
	opts Options
}

// Open reads the names in m.File, which is HDF5 or JSON, and sets up the pass over the matrix.
// That pass can be run again.
func Open(m *source.Matrix, opts Options) error {
	in := &containerFile{Matrix: m, opts: opts}
	switch {
	case m.File.Kind == fileio.HDF5:
		return m.Wrap(openHDF5(in))
	case opts.Layer != "":
		return m.Wrap(ErrNoLayers)
	}
	return m.Wrap(openBIOM1(in))
}
