// Package namelist reads the lists that name the rows and columns of a Matrix Market file.
// Their lengths tell which way round the matrix is stored, and whether they have headers.
package namelist

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
)

// Options say how to read.
type Options struct {
	FeatureType string // see [dmkit/internal/base/label.KeepType]
	Symbols     bool   // name the features by their symbols, if the list has any
	Watch       fileio.Watcher
	Notes       advice.Notes
}

// Names are those of both axes of a matrix.
type Names struct {
	FeaturesFirst bool // the matrix stores features as rows
	Samples       []string
	Features      *Features
}

// Read reads the lists of m, which has that many rows and columns as it is stored.
// A square matrix is taken to lie as is usual in its layout.
func Read(m *fileio.NamedMatrix, rows, cols int64, opts Options) (*Names, error) {
	samples, err := readList(m.Samples, opts.Watch)
	if err != nil {
		return nil, err
	}
	features, err := readList(m.Features, opts.Watch)
	if err != nil {
		return nil, err
	}

	names := &Names{FeaturesFirst: m.FeaturesFirst}
	sampleCount, featureCount := rows, cols
	if m.FeaturesFirst {
		sampleCount, featureCount = cols, rows
	}
	switch {
	case samples.fits(sampleCount) && features.fits(featureCount):
	case samples.fits(featureCount) && features.fits(sampleCount):
		names.FeaturesFirst = !m.FeaturesFirst
		sampleCount, featureCount = featureCount, sampleCount
	case samples.fits(sampleCount):
		return nil, errLength(features, m, featureCount)
	default:
		return nil, errLength(samples, m, sampleCount)
	}
	samples.cutHeader(sampleCount)
	features.cutHeader(featureCount)

	names.Samples, err = sampleNames(samples, m, opts.Notes)
	if err != nil {
		return nil, err
	}
	names.Features, err = newFeatures(features, m, opts)
	if err != nil {
		return nil, err
	}
	return names, nil
}

func errLength(l *list, m *fileio.NamedMatrix, declared int64) error {
	return fmt.Errorf("%s: %d names, but %s declares %d; the files must be whole, without a header, and from one run",
		l.path, l.size(), m.Matrix, declared)
}

func sampleNames(l *list, m *fileio.NamedMatrix, notes advice.Notes) ([]string, error) {
	if m.Annotated && l.isNumbered() {
		skipNumbers(l, notes)
	}
	names := l.columns[0]
	if err := l.checkKeys(names); err != nil {
		return nil, err
	}
	return names, l.checkDistinct(names)
}

func skipNumbers(l *list, notes advice.Notes) {
	notes.Add(fmt.Errorf("%s: the first column numbers the lines, so the names are taken from the second", l.path))
	l.dropFirstColumn()
}

// Fits reports whether the list at path can be read, and has that many names.
func Fits(path string, size int64) bool {
	l, err := readList(path, nil)
	return err == nil && l.fits(size)
}
