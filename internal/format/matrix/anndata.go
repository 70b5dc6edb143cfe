package matrix

import (
	"cmp"
	"io"

	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/h5write"
	"dmkit/pkg/triplet"
)

// hdf5Types has the HDF5 type for the descr of each dtype.
var hdf5Types = map[string]h5write.Type{
	int32Type.descr:   h5write.Int32,
	int64Type.descr:   h5write.Int64,
	float32Type.descr: h5write.Float32,
	float64Type.descr: h5write.Float64,
}

// writeAnnData writes the matrix as X, with the types of an .npz.
func (w *Writer) writeAnnData() error {
	metadata, err := w.opts.Metadata()
	if err != nil {
		return err
	}
	indexType := integerType(float64(w.entries))
	valueType := w.valueType()
	x := &h5ad.CSR{
		Entries:   w.entries,
		IndexType: hdf5Types[indexType.descr],
		ValueType: hdf5Types[valueType.descr],
		Before:    w.entriesBefore(),
		Fill: func(indices, data io.WriterAt) error {
			return w.fillArrays(entryArray{indexType, indices}, entryArray{valueType, data})
		},
	}
	content := h5ad.Content{Metadata: metadata, Into: w.opts.Into, Rows: w.rowOrder, Cols: w.colOrder, X: x}
	return h5ad.Write(w.opts.Out, content, w.opts.TempDir, w.opts.Notes)
}

// An entryArray is the place in a file for one field of every entry.
type entryArray struct {
	dtype
	out io.WriterAt
}

// writeFrom writes encoded elements, of which the first has the given index.
func (a entryArray) writeFrom(first int64, encoded []byte) error {
	_, err := a.out.WriteAt(encoded, first*hdf5Types[a.descr].Size)
	return err
}

// fillArrays fills both arrays in one pass over the spool, on all cores.
func (w *Writer) fillArrays(indices, data entryArray) error {
	return w.eachSpan(skipEmptyRows, func() (encoder, spanWriter) {
		var values []byte
		encode := func(places []byte, _ int64, entries []entry) []byte {
			for _, e := range entries {
				places = indices.put(places, float64(e.place))
				values = data.put(values, e.value)
			}
			return places
		}
		return encode, func(_ *triplet.Batch, s span, places []byte) error {
			err := cmp.Or(indices.writeFrom(s.before, places), data.writeFrom(s.before, values))
			values = values[:0]
			return err
		}
	})
}
