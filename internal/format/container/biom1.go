package container

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

var errNotBIOM = errors.New("this JSON is not a whole BIOM table; copy or make the file again")

// A biom1 is a BIOM 1 file but for its data, which may come before the rest and are
// read in a second pass.
type biom1 struct {
	rows, columns []biomItem
	matrixType    string
	dataOffset    int64
}

type biomItem struct {
	ID       json.RawMessage            `json:"id"`
	Metadata map[string]json.RawMessage `json:"metadata"`
}

// jsonText returns a string's value, nothing for null, and anything else as it is written.
func jsonText(raw json.RawMessage) string {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		return string(raw)
	}
	return text
}

func explainJSON(decoder *json.Decoder, offset int64, err error) error {
	if err != nil {
		return fmt.Errorf("byte %d: %w", offset+decoder.InputOffset(), errNotBIOM)
	}
	return nil
}

func expect(decoder *json.Decoder, delimiter json.Delim) error {
	if token, err := decoder.Token(); err != nil || token != delimiter {
		return errNotBIOM
	}
	return nil
}

func (b *biom1) read(decoder *json.Decoder) error {
	var skipped json.RawMessage
	err := expect(decoder, '{')
	for err == nil && decoder.More() {
		var key json.Token
		switch key, err = decoder.Token(); key {
		case "rows":
			err = decoder.Decode(&b.rows)
		case "columns":
			err = decoder.Decode(&b.columns)
		case "matrix_type":
			err = decoder.Decode(&b.matrixType)
		case "data":
			err = expect(decoder, '[')
			for b.dataOffset = decoder.InputOffset() - 1; err == nil && decoder.More(); {
				err = decoder.Decode(&skipped)
			}
			err = cmp.Or(err, expect(decoder, ']'))
		default:
			err = cmp.Or(err, decoder.Decode(&skipped))
		}
	}
	if b.rows == nil || b.columns == nil || b.dataOffset == 0 || b.matrixType != "sparse" && b.matrixType != "dense" {
		return errNotBIOM
	}
	if err = cmp.Or(err, expect(decoder, '}')); err == nil && decoder.More() {
		return errNotBIOM
	}
	return err
}

func biomAxis(in *source.Input, items []biomItem) (*source.Axis, error) {
	names := make([]string, len(items))
	for i, item := range items {
		if names[i] = jsonText(item.ID); names[i] == "" {
			return nil, errors.New("a row or column has no id; give it one")
		}
	}
	return in.NewAxis(names)
}

func OpenBIOM1(in *source.Input) error {
	stored, err := in.File.Random(in.NewSpool)
	if err != nil {
		return err
	}
	var b biom1
	decoder := json.NewDecoder(stored)
	if err := b.read(decoder); err != nil {
		return explainJSON(decoder, 0, err)
	}
	r := &biomReader{Input: in, dense: b.matrixType == "dense", offset: b.dataOffset}
	if r.features, err = biomAxis(in, b.rows); err != nil {
		return err
	}
	if r.samples, err = biomAxis(in, b.columns); err != nil {
		return err
	}
	r.decoder = json.NewDecoder(io.NewSectionReader(stored, b.dataOffset, stored.Size()-b.dataOffset))
	in.SetMatrix("BIOM 1", true)
	in.Pass, in.Annotations = source.Serial(r.fill), func() (*source.Annotations, error) { return b.annotations(r.samples), nil }
	return expect(r.decoder, '[')
}

func (b *biom1) annotations(samples *source.Axis) *source.Annotations {
	headings := map[string]json.RawMessage{}
	for _, item := range b.columns {
		maps.Copy(headings, item.Metadata)
	}
	a := &source.Annotations{Keys: samples.Keys(), Headings: slices.Sorted(maps.Keys(headings))}
	for _, heading := range a.Headings {
		var column []string
		for _, item := range b.columns {
			column = append(column, jsonText(item.Metadata[heading]))
		}
		a.Columns = append(a.Columns, column)
	}
	return a
}

type biomReader struct {
	*source.Input
	decoder           *json.Decoder
	offset            int64
	dense             bool
	features, samples *source.Axis
	elements          int // read so far
	element           []*float64
}

func (r *biomReader) fill(b *triplet.Batch, built *triplet.Builder) (more bool, err error) {
	if b.Cols = (*triplet.Labels)(r.samples.Names.List()); r.elements == 0 {
		b.Declared = triplet.Shape{Rows: r.features.Declared(0), Cols: r.samples.Declared(0)}
	}
	for ; err == nil && len(built.Cols) < triplet.BatchEntries && r.decoder.More(); r.elements++ {
		if r.decoder.Decode(&r.element) != nil || slices.Contains(r.element, nil) {
			err = errNotBIOM
		} else {
			err = r.add(built)
		}
	}
	if more = r.decoder.More(); err == nil && !more && r.dense && r.elements != len(r.features.IDs) {
		err = errNotBIOM
	}
	if err != nil {
		return false, fmt.Errorf("%s: byte %d: %w", r.Name, r.offset+r.decoder.InputOffset(), err)
	}
	return more, nil
}

// add takes one feature's values, or one of (feature, sample, value).
func (r *biomReader) add(built *triplet.Builder) error {
	isIndex := func(v float64, a *source.Axis) bool { return v >= 0 && v < float64(len(a.IDs)) && v == float64(int(v)) }
	feature, firstSample, values := float64(r.elements), 0.0, r.element
	if !r.dense && len(values) == 3 {
		feature, firstSample, values = *values[0], *values[1], values[2:]
	} else if !r.dense || len(values) != len(r.samples.IDs) {
		return errNotBIOM
	}
	if !isIndex(feature, r.features) || len(values) > 0 && !isIndex(firstSample, r.samples) {
		return errNotBIOM
	}
	for j, v := range values {
		if err := r.CheckValue(*v); err != nil {
			return err
		}
		if *v != 0 {
			built.Add(r.samples.IDs[int(firstSample)+j], *v)
		}
	}
	built.EndRow(r.features.Names.Key(r.features.IDs[int(feature)]))
	return nil
}
