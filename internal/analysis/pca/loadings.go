package pca

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// exactDigits make a float64 read back as it was.
const exactDigits = 17

func componentNames(k int) []string {
	names := make([]string, k)
	for j := range names {
		names[j] = "PC" + strconv.Itoa(j+1)
	}
	return names
}

// WriteVariance writes what each component explains.
func (c *Components) WriteVariance(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "component", "singular_value", "variance", "share")
	for j, name := range componentNames(len(c.Singular)) {
		t.Real(name, c.Singular[j], c.variance(j), c.Share(j))
	}
}

func (c *Components) variance(j int) float64 { return c.Singular[j] * c.Singular[j] / max(c.Rows-1, 1) }

// WriteLoadings writes the basis so that it reads back exactly: a plain table for a stream
// of values, and a basis file for counts.
func (b *Basis) WriteLoadings(w *bufio.Writer) {
	if b.OfCounts() {
		b.writeBasisFile(w)
		return
	}
	b.writeFeatures(w, []string{"mean"}, b.means)
}

// writeFeatures writes a line for each feature: its name, its loadings, and the further columns.
func (b *Basis) writeFeatures(w *bufio.Writer, headings []string, further ...[]float64) {
	t := table.NewWriter(w, exactDigits, slices.Concat([]string{"col"}, componentNames(b.components()), headings)...)
	for feature := range b.features.Len() {
		t.Row(b.features.Key(uint32(feature)), func(line *table.Buffer) {
			line.Reals(b.loadings.RawRowView(feature)...)
			for _, column := range further {
				line.Reals(column[feature])
			}
		})
	}
}

// ReadLoadings reads what WriteLoadings wrote.
func ReadLoadings(file *fileio.Input) (*Basis, error) {
	if file.Kind == fileio.Basis {
		return readBasisFile(file)
	}
	r, err := table.NewReader(file)
	if err != nil {
		return nil, err
	}
	r.Scan()
	features, ok := newFeatureTable(r.Strings(), "mean")
	if !ok {
		return nil, fmt.Errorf("%s:1: %w", r.Name, errNotLoadings)
	}
	for r.Scan() {
		if !features.fits(r.Fields) {
			return nil, r.Wrap(errNotLoadings)
		}
		if err := features.add(r.Fields, r.Sep); err != nil {
			return nil, r.Wrap(err)
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if !features.whole() {
		return nil, r.Wrap(errNotLoadings)
	}
	return newCentredBasis(features.labels(), features.matrix(), features.further[0]), nil
}

var errNotLoadings = errors.New("these are not whole loadings, with the columns col, PC1 and so on, and mean; " +
	"make them with dm-pca --loadings")

// A featureTable takes in the lines that writeFeatures wrote. It finds its columns by their headings.
type featureTable struct {
	width           int
	componentFields []int
	furtherFields   []int

	names    label.Dict
	loadings []float64
	further  [][]float64
}

// newFeatureTable reports whether header has components and all the further headings.
func newFeatureTable(header []string, further ...string) (*featureTable, bool) {
	t := &featureTable{width: len(header), further: make([][]float64, len(further))}
	for _, name := range componentNames(len(header)) {
		field := slices.Index(header, name)
		if field > 0 {
			t.componentFields = append(t.componentFields, field)
		}
	}
	for _, name := range further {
		field := slices.Index(header, name)
		if field <= 0 {
			return nil, false
		}
		t.furtherFields = append(t.furtherFields, field)
	}
	return t, len(t.componentFields) > 0
}

// fits reports whether a line has all its fields, and a new feature's name in the first.
func (t *featureTable) fits(fields [][]byte) bool {
	if len(fields) != t.width || label.Check(label.View(fields[0])) != nil {
		return false
	}
	_, repeated := t.names.Find(label.View(fields[0]))
	return !repeated
}

// add takes a line that fits.
func (t *featureTable) add(fields [][]byte, sep byte) error {
	t.names.Add(label.View(fields[0]))
	for _, field := range t.componentFields {
		v, err := textio.Value(fields[field], sep, false)
		if err != nil {
			return err
		}
		t.loadings = append(t.loadings, v)
	}
	for i, field := range t.furtherFields {
		v, err := textio.Value(fields[field], sep, false)
		if err != nil {
			return err
		}
		t.further[i] = append(t.further[i], v)
	}
	return nil
}

// whole reports whether the first component has unit length, as it has unless lines are lost.
func (t *featureTable) whole() bool {
	var squares float64
	for i := 0; i < len(t.loadings); i += len(t.componentFields) {
		squares += t.loadings[i] * t.loadings[i]
	}
	return math.Abs(squares-1) < 1e-6
}

func (t *featureTable) labels() *triplet.Labels { return (*triplet.Labels)(t.names.List()) }

func (t *featureTable) matrix() *mat.Dense {
	return mat.NewDense(t.names.Len(), len(t.componentFields), t.loadings)
}
