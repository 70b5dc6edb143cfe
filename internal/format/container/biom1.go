package container

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

var errNotBIOM = errors.New("this JSON is not a whole BIOM table; copy or make the file again")

// openBIOM1 reads the names in in.File, and sets up the pass over its data. The data may
// come before the names, so the file is read twice.
func openBIOM1(in *containerFile) error {
	file, err := in.File.Random()
	if err != nil {
		return err
	}
	outline, err := readBIOMOutline(file)
	if err != nil {
		return err
	}
	features, err := biomAxis(in, outline.rows)
	if err != nil {
		return err
	}
	samples, err := biomAxis(in, outline.columns)
	if err != nil {
		return err
	}

	in.SetMatrix("BIOM 1", true)
	in.Pass = func(newWorker func() triplet.Worker) error {
		data := &biomData{
			in:       in,
			decoder:  json.NewDecoder(io.NewSectionReader(file, outline.dataOffset, file.Size()-outline.dataOffset)),
			offset:   outline.dataOffset,
			dense:    outline.matrixType == "dense",
			features: features,
			samples:  samples,
		}
		if err := expect(data.decoder, '['); err != nil {
			return in.Wrap(err)
		}
		return source.Serial(data.fill)(newWorker)
	}
	in.Annotations[sheet.Samples] = func() (*sheet.Table, error) { return outline.annotations(samples), nil }
	in.Annotations[sheet.Features] = func() (*sheet.Table, error) {
		return alongAxis(biom1Metadata(outline.rows, anyHeading, jsonList), features), nil
	}
	return nil
}

// A biomOutline is a BIOM 1 file without its data.
type biomOutline struct {
	rows       []biomItem // the features
	columns    []biomItem // the samples
	matrixType string
	dataOffset int64 // of the bracket that opens the data
}

type biomItem struct {
	ID       json.RawMessage            `json:"id"`
	Metadata map[string]json.RawMessage `json:"metadata"`
}

func readBIOMOutline(file io.Reader) (*biomOutline, error) {
	var outline biomOutline
	decoder := json.NewDecoder(file)
	if err := outline.read(decoder); err != nil {
		return nil, fmt.Errorf("byte %d: %w", decoder.InputOffset(), errNotBIOM)
	}
	return &outline, nil
}

// read reads the whole file. After a fault it still tries for the token that was due next,
// and the offset where the decoder then stands is the one to report.
func (o *biomOutline) read(decoder *json.Decoder) error {
	err := o.readMembers(decoder)
	if !o.isComplete() {
		return errNotBIOM
	}
	closeErr := expect(decoder, '}')
	if err != nil || closeErr != nil || decoder.More() {
		return errNotBIOM
	}
	return nil
}

func (o *biomOutline) isComplete() bool {
	hasNames := o.rows != nil && o.columns != nil
	knownType := o.matrixType == "sparse" || o.matrixType == "dense"
	return hasNames && knownType && o.dataOffset != 0
}

func (o *biomOutline) readMembers(decoder *json.Decoder) error {
	if err := expect(decoder, '{'); err != nil {
		return err
	}
	for decoder.More() {
		key, keyErr := decoder.Token()
		valueErr := o.readValue(decoder, key)
		if err := cmp.Or(keyErr, valueErr); err != nil {
			return err
		}
	}
	return nil
}

func (o *biomOutline) readValue(decoder *json.Decoder, key json.Token) error {
	switch key {
	case "rows":
		return decoder.Decode(&o.rows)
	case "columns":
		return decoder.Decode(&o.columns)
	case "matrix_type":
		return decoder.Decode(&o.matrixType)
	case "data":
		return o.skipData(decoder)
	}
	var skipped json.RawMessage
	return decoder.Decode(&skipped)
}

// skipData records where the data start. It passes over them an element at a time, so as not to hold them.
func (o *biomOutline) skipData(decoder *json.Decoder) error {
	err := expect(decoder, '[')
	o.dataOffset = decoder.InputOffset() - 1
	var skipped json.RawMessage
	for err == nil && decoder.More() {
		err = decoder.Decode(&skipped)
	}
	closeErr := expect(decoder, ']')
	return cmp.Or(err, closeErr)
}

// annotations has the metadata of the samples.
func (o *biomOutline) annotations(samples *source.Axis) *sheet.Table {
	a := biom1Metadata(o.columns, anyHeading, jsonText)
	a.Keys = samples.Keys()
	for j, c := range a.Columns {
		a.Columns[j].Kind = jsonKind(o.columns, c.Heading)
	}
	return a
}

// jsonKind tells whether all values under a heading are numbers, and whether those are whole.
func jsonKind(items []biomItem, heading string) sheet.Kind {
	kind := sheet.Integers
	for _, item := range items {
		raw := string(item.Metadata[heading])
		if raw == "" || raw == "null" {
			continue
		}
		if _, err := strconv.ParseFloat(raw, 64); err != nil {
			return sheet.Texts
		}
		if _, err := strconv.ParseInt(raw, 10, 64); err != nil {
			kind = sheet.Reals
		}
	}
	return kind
}

func biomAxis(in *containerFile, items []biomItem) (*source.Axis, error) {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = jsonText(item.ID)
		if names[i] == "" {
			return nil, errors.New("a row or column has no id; give it one")
		}
	}
	return in.NewAxis(names)
}

// jsonText returns a string's value, nothing for null, and anything else as it is written.
func jsonText(raw json.RawMessage) string {
	var text string
	if err := json.Unmarshal(raw, &text); err != nil {
		return string(raw)
	}
	return text
}

// expect consumes a token, which must be the delimiter.
func expect(decoder *json.Decoder, delimiter json.Delim) error {
	token, err := decoder.Token()
	if err != nil || token != delimiter {
		return errNotBIOM
	}
	return nil
}
