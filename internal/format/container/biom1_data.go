package container

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// A biomData reads the "data" array of a BIOM 1 file. An element of it is all the values
// of one feature if the matrix is dense, and otherwise [feature, sample, value].
type biomData struct {
	in                *containerFile
	decoder           *json.Decoder
	offset            int64 // in the file, of the decoder's first byte
	dense             bool
	features, samples *source.Axis

	elements int           // read so far
	element  []*biomNumber // reused; pointers, so that null can be told from 0
}

// A biomNumber is a number that was read by its digits, so that none is rounded into a count.
type biomNumber float64

var errPastLimit = errors.New("a count is past the limit of 2^53; scale the counts down")

func (n *biomNumber) UnmarshalJSON(text []byte) error {
	v, isCount, ok := textio.Number(text, ',')
	switch {
	case !ok:
		return errNotBIOM
	case !isCount && v == textio.MaxCount:
		return errPastLimit
	}
	*n = biomNumber(v)
	return nil
}

// fill is a [source.Filler].
func (d *biomData) fill(b *triplet.Batch, built *triplet.Builder) (bool, error) {
	b.Cols = d.samples.Labels()
	if d.elements == 0 {
		b.Declared = triplet.Shape{Rows: d.features.Declared(0), Cols: d.samples.Declared(0)}
	}
	err := d.readElements(built)
	more := d.decoder.More()
	if err != nil {
		return false, d.wrap(err)
	}
	if !more && d.dense && d.elements != len(d.features.IDs) {
		return false, d.wrap(errNotBIOM)
	}
	return more, nil
}

// wrap puts the current place before err.
func (d *biomData) wrap(err error) error {
	return fmt.Errorf("%s: byte %d: %w", d.in.Name, d.offset+d.decoder.InputOffset(), err)
}

// readElements reads until the batch is full, or the array ends.
func (d *biomData) readElements(built *triplet.Builder) error {
	for len(built.Cols) < triplet.BatchEntries && d.decoder.More() {
		err := d.decoder.Decode(&d.element)
		if errors.Is(err, errPastLimit) {
			return err
		}
		if err != nil || slices.Contains(d.element, nil) {
			return errNotBIOM
		}
		if err := d.addElement(built); err != nil {
			return err
		}
		d.elements++
	}
	return nil
}

func (d *biomData) addElement(built *triplet.Builder) error {
	element := d.element
	if d.dense {
		if len(element) != len(d.samples.IDs) || d.elements >= len(d.features.IDs) {
			return errNotBIOM
		}
		return d.addRow(built, d.elements, 0, element)
	}
	if len(element) != 3 || !isPosition(*element[0], d.features) || !isPosition(*element[1], d.samples) {
		return errNotBIOM
	}
	return d.addRow(built, int(*element[0]), int(*element[1]), element[2:])
}

// isPosition reports whether v is a position on the axis, from 0.
func isPosition(v biomNumber, axis *source.Axis) bool {
	return v >= 0 && v < biomNumber(len(axis.IDs)) && v == biomNumber(int(v))
}

// addRow adds a feature's values for the samples from firstSample on.
func (d *biomData) addRow(built *triplet.Builder, feature, firstSample int, values []*biomNumber) error {
	for j, number := range values {
		v := float64(*number)
		if err := d.in.CheckValue(v); err != nil {
			return err
		}
		if v != 0 {
			built.Add(d.samples.IDs[firstSample+j], v)
		}
	}
	built.EndRow(d.features.Names.Key(d.features.IDs[feature]))
	return nil
}
