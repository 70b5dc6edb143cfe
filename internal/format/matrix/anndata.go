package matrix

import (
	"cmp"
	"io"
	"slices"

	"dmkit/internal/base/buffer"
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
	rows := w.rows
	var before int64
	x := &h5ad.CSR{
		Entries:   w.entries,
		IndexType: hdf5Types[indexType.descr],
		ValueType: hdf5Types[valueType.descr],
		Before: func(place int64) int64 {
			if len(rows) > 0 && rows[0].place < place {
				before += rows[0].count
				rows = rows[1:]
			}
			return before
		},
		Fill: func(indices, data io.WriterAt) error {
			return w.fillArrays(entryArray{indexType, indices}, entryArray{valueType, data})
		},
	}
	content := h5ad.Content{Metadata: metadata, Rows: w.rowOrder, Cols: w.colOrder, X: x}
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
	spans := &spanCutter{places: w.rowOrder.Len(), rows: w.rows, rowCost: sparseRowCost}
	var taken int64
	return triplet.Generate(func() (take, work triplet.Worker) {
		f := &arrayFiller{writer: w, indices: indices, data: data}
		var current span
		var first int64
		take = func(*triplet.Batch) error {
			current = spans.cut()
			if current.lo == current.hi {
				return io.EOF
			}
			first = taken
			for _, r := range current.rows {
				taken += r.count
			}
			return nil
		}
		work = func(*triplet.Batch) error { return f.fill(current.rows, first) }
		return take, work
	})
}

// An arrayFiller has the buffers of one worker.
type arrayFiller struct {
	writer              *Writer
	indices, data       entryArray
	raw, places, values []byte
	entries, spare      []entry
}

// fill writes the entries of rows, which start at the index first.
func (f *arrayFiller) fill(rows []spooledRow, first int64) error {
	raw, err := f.writer.fetch(f.raw[:0], rows)
	if err != nil {
		return err
	}
	f.raw = raw
	places := f.places[:0]
	values := f.values[:0]
	for _, r := range rows {
		size := r.count * entrySize
		f.entries = f.writer.decode(f.entries[:0], raw[:size])
		raw = raw[size:]
		if !slices.IsSortedFunc(f.entries, func(a, b entry) int { return cmp.Compare(a.place, b.place) }) {
			f.entries, f.spare = buffer.RadixSort(f.entries, f.spare, func(e *entry) uint64 { return uint64(e.place) })
		}
		for _, e := range f.entries {
			places = f.indices.put(places, float64(e.place))
			values = f.data.put(values, e.value)
		}
	}
	f.places = places
	f.values = values
	if err := f.indices.writeFrom(first, places); err != nil {
		return err
	}
	return f.data.writeFrom(first, values)
}
