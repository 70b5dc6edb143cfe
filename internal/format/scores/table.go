// Package scores reads and writes tables of scores, such as those of dm-pca: a key and a point for each row,
// and perhaps other columns, which are carried along.
package scores

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5ad"
)

// ClusterHeading names the column of clusters that dm-pca writes. As in scanpy, it is the name of the method.
const ClusterHeading = "kmeans"

const scoreSize = 8 // in the spool

// A Table holds its keys and other columns in memory, and its scores in a temporary file. It must be closed.
type Table struct {
	Name string // of the first input
	layout

	keys   label.Dict
	other  []sheet.Column // those of the layout that are no components
	stored []*sheet.Table // the annotations of AnnData inputs
	spool  *fileio.File
}

// Options say how to read.
type Options struct {
	// Annotations keeps all of an AnnData file's obs, for an output of that format.
	Annotations bool
	// Into, if not nil, is the file that results will be added to. The rows must be its own, and get their order.
	Into  *h5ad.Target
	Notes advice.Notes
}

// Read reads inputs with the same columns into one Table, which has at least one row.
func Read(inputs []*fileio.Source, opts Options) (*Table, error) {
	b, err := newBuilder(inputs[0].Name, opts)
	if err != nil {
		return nil, err
	}
	if err := b.readAll(inputs); err != nil {
		b.Close()
		return nil, err
	}
	if opts.Into == nil {
		return b.Table, nil
	}
	defer b.Close()
	return b.arranged(opts.Into)
}

// Close frees the temporary file.
func (t *Table) Close() { t.spool.Discard() }

// Keys returns those of the rows, in their order.
func (t *Table) Keys() *label.List { return t.keys.List() }

// AllKeys yields them.
func (t *Table) AllKeys(yield func(string) bool) {
	for row := range uint32(t.Rows()) {
		if !yield(t.keys.Key(row)) {
			return
		}
	}
}

// Rows returns their number.
func (t *Table) Rows() int { return t.keys.Len() }

// Components returns the number of scores in a row.
func (t *Table) Components() int { return len(t.components) }

// Scores returns those of the rows from lo to before hi. It is safe for concurrent use.
func (t *Table) Scores(lo, hi int) ([][]float64, error) {
	k := t.Components()
	encoded := make([]byte, (hi-lo)*k*scoreSize)
	if _, err := t.spool.ReadAt(encoded, t.offset(lo)); err != nil {
		return nil, fmt.Errorf("temporary file: %w", err)
	}
	values := make([]float64, (hi-lo)*k)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(encoded[i*scoreSize:]))
	}
	return slices.Collect(slices.Chunk(values, k)), nil
}

func (t *Table) offset(row int) int64 { return int64(row) * int64(t.Components()) * scoreSize }

func appendScores(encoded []byte, scores []float64) []byte {
	for _, score := range scores {
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(score))
	}
	return encoded
}

// RowsPerRead is a number of rows that is worth a call of Scores.
const RowsPerRead = 512

// Each visits the rows in their order.
func (t *Table) Each(visit func(row int, scores []float64)) error {
	for lo := 0; lo < t.Rows(); lo += RowsPerRead {
		rows, err := t.Scores(lo, min(lo+RowsPerRead, t.Rows()))
		if err != nil {
			return err
		}
		for i, scores := range rows {
			visit(lo+i, scores)
		}
	}
	return nil
}

// CheckAgainst is an error unless a reference has as many components as t.
func (t *Table) CheckAgainst(reference *Table) error {
	if t.Components() == reference.Components() {
		return nil
	}
	return fmt.Errorf("%s has %d components, and %s has %d; place both on one basis, with dm-pca --loadings and "+
		"--project", t.Name, t.Components(), reference.Name, reference.Components())
}

// arranged returns a copy of t in the order of a Target.
func (t *Table) arranged(into *h5ad.Target) (*Table, error) {
	places, err := into.Places(t.Keys())
	if err != nil {
		return nil, err
	}
	b, err := newBuilder(t.Name, Options{})
	if err != nil {
		return nil, err
	}
	b.layout = t.layout
	b.other = (&sheet.Table{Keys: label.Keys(t.Keys(), 0), Columns: t.other}).Pick(places).Columns
	for row, place := range places {
		scores, err := t.Scores(place, place+1)
		if err == nil {
			err = b.add(into.Rows[row], scores[0])
		}
		if err != nil {
			b.Close()
			return nil, err
		}
	}
	return b.Table, b.out.Flush()
}
