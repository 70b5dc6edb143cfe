package container

import (
	"errors"
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// Scores are the X_pca of an AnnData file.
type Scores struct {
	Keys       []string
	Components int

	obs    *frame
	reader *hdf5.Reader
}

// OpenScores reads the names in file, which is HDF5 and must stay open.
func OpenScores(file *fileio.Input) (*Scores, error) {
	stored, err := file.Random()
	if err != nil {
		return nil, err
	}
	root, err := hdf5.Open(stored, stored.Size())
	if err != nil {
		return nil, err
	}
	if !root.Has("obsm", "X_pca") {
		return nil, noScores(root)
	}
	obs, err := openFrame(root, "obs")
	if err != nil {
		return nil, err
	}
	array, err := arrayAt(root, "obsm", "X_pca")
	if err != nil {
		return nil, err
	}
	const mostComponents = 1 << 20
	shape := array.Shape
	if len(shape) != 2 || shape[0] != int64(len(obs.names)) || shape[1] < 1 || shape[1] > mostComponents {
		return nil, fmt.Errorf("/obsm/X_pca has the shape %v, and not a line of scores for each of %d cells; "+
			"write the file again", shape, len(obs.names))
	}
	return &Scores{Keys: obs.names, Components: int(shape[1]), obs: obs, reader: array.NewReader()}, nil
}

func noScores(root *hdf5.Object) error {
	const problem = "there are no scores in obsm/X_pca; make them from the counts with dm-pca --counts"
	var others []string
	if obsm, err := root.Get("obsm"); err == nil {
		others, _ = obsm.Members() // they are only a hint
	}
	if len(others) == 0 {
		return errors.New(problem)
	}
	return fmt.Errorf("%s, or give that name to one of %s", problem, label.Few(others, 5))
}

// Read sets dst to the scores of a row.
func (s *Scores) Read(dst []float64, row int) error {
	return s.reader.Numbers(dst, int64(row)*int64(s.Components))
}

// Annotations returns the columns of obs that are wanted.
func (s *Scores) Annotations(wanted func(heading string) bool, notes advice.Notes) (*sheet.Table, error) {
	return s.obs.table(s.Keys, wanted, notes)
}
