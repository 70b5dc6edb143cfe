package matrix

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/klauspost/compress/zip"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/textio"
)

// A dtype is a NumPy type, and how to append a value of it.
type dtype struct {
	descr string
	put   func(dst []byte, v float64) []byte
}

var (
	int32Type = dtype{"<i4", func(dst []byte, v float64) []byte {
		return binary.LittleEndian.AppendUint32(dst, uint32(int32(v)))
	}}
	int64Type = dtype{"<i8", func(dst []byte, v float64) []byte {
		return binary.LittleEndian.AppendUint64(dst, uint64(int64(v)))
	}}
	float32Type = dtype{"<f4", func(dst []byte, v float64) []byte {
		return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(v)))
	}}
	float64Type = dtype{"<f8", func(dst []byte, v float64) []byte {
		return binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}}
)

func integerType(largest float64) dtype {
	if largest <= math.MaxInt32 {
		return int32Type
	}
	return int64Type
}

// valueType returns the narrowest type that holds the values to the digits that are wanted.
func (w *Writer) valueType() dtype {
	const float32Exact = 1 << 24 // past this, a float32 skips whole numbers
	switch {
	case !w.nonCounts:
		return integerType(w.largest)
	case w.opts.Digits > textio.DefaultDigits || w.largest >= float32Exact:
		return float64Type
	}
	return float32Type
}

// An npyArray is a member of an .npz archive.
type npyArray struct {
	name      string
	descr     string
	shape     string // a Python tuple
	writeData func(io.Writer) error
}

const scalarShape = "()"

func vectorShape(length int64) string { return fmt.Sprintf("(%d,)", length) }

// header starts a .npy file of version 1: the magic, the length of a Python dict, and
// that dict, padded with spaces so that the data are aligned.
func (a npyArray) header() []byte {
	const (
		magic      = "\x93NUMPY\x01\x00"
		lengthSize = 2
		alignment  = 64
	)
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", a.descr, a.shape)
	unpadded := len(magic) + lengthSize + len(dict) + len("\n")
	padding := (alignment - unpadded%alignment) % alignment
	dict += strings.Repeat(" ", padding) + "\n"

	header := binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(dict)))
	return append(header, dict...)
}

func (a npyArray) addTo(archive *zip.Writer) error {
	member, err := archive.CreateHeader(&zip.FileHeader{Name: a.name + ".npy", Method: zip.Store})
	if err != nil {
		return err
	}
	_, err = member.Write(a.header())
	if err != nil {
		return err
	}
	return a.writeData(member)
}

// writeNumPy writes a CSR matrix as scipy.sparse.save_npz does without compression.
// The archive turns to zip64 by itself where it must.
func (w *Writer) writeNumPy() error {
	indexType := integerType(float64(w.entries))
	arrays := []npyArray{
		w.entryArray("indices", indexType, func(e entry) float64 { return float64(e.place) }),
		w.indptrArray(indexType),
		{name: "format", descr: "|S3", shape: scalarShape, writeData: writeBytes([]byte("csr"))},
		w.shapeArray(),
		w.entryArray("data", w.valueType(), func(e entry) float64 { return e.value }),
	}
	archive := zip.NewWriter(w.opts.Out)
	for _, array := range arrays {
		if err := array.addTo(archive); err != nil {
			return err
		}
	}
	return archive.Close()
}

// entryArray has one field of every entry, row after row.
func (w *Writer) entryArray(name string, t dtype, field func(entry) float64) npyArray {
	encode := func(dst []byte, _ int64, entries []entry) []byte {
		for _, e := range entries {
			dst = t.put(dst, field(e))
		}
		return dst
	}
	writeData := func(member io.Writer) error {
		out, err := compress.NewWriter(member, "")
		if err != nil {
			return err
		}
		return w.encodeRows(out, sparseRowCost, encode)
	}
	return npyArray{name: name, descr: t.descr, shape: vectorShape(w.entries), writeData: writeData}
}

// entriesBefore returns a function that counts the entries before a place. It is called for each in turn.
func (w *Writer) entriesBefore() func(place int64) int64 {
	rows := w.rows
	var before int64
	return func(place int64) int64 {
		if len(rows) > 0 && rows[0].place < place {
			before += rows[0].count
			rows = rows[1:]
		}
		return before
	}
}

// indptrArray has the number of entries before each row, and then of all.
func (w *Writer) indptrArray(t dtype) npyArray {
	length := w.rowOrder.Len() + 1
	writeData := func(member io.Writer) error {
		out := bufio.NewWriter(member)
		before := w.entriesBefore()
		for place := range length {
			_, _ = out.Write(t.put(out.AvailableBuffer(), float64(before(place)))) // out keeps its error
		}
		return out.Flush()
	}
	return npyArray{name: "indptr", descr: t.descr, shape: vectorShape(length), writeData: writeData}
}

func (w *Writer) shapeArray() npyArray {
	data := int64Type.put(nil, float64(w.rowOrder.Len()))
	data = int64Type.put(data, float64(w.colOrder.Len()))
	return npyArray{name: "shape", descr: int64Type.descr, shape: vectorShape(2), writeData: writeBytes(data)}
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(member io.Writer) error {
		_, err := member.Write(data)
		return err
	}
}
