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
	name string
	put  func([]byte, float64) []byte
}

var (
	int32Type   = dtype{"<i4", func(dst []byte, v float64) []byte { return binary.LittleEndian.AppendUint32(dst, uint32(int32(v))) }}
	int64Type   = dtype{"<i8", func(dst []byte, v float64) []byte { return binary.LittleEndian.AppendUint64(dst, uint64(int64(v))) }}
	float32Type = dtype{"<f4", func(dst []byte, v float64) []byte {
		return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(v)))
	}}
	float64Type = dtype{"<f8", func(dst []byte, v float64) []byte { return binary.LittleEndian.AppendUint64(dst, math.Float64bits(v)) }}
)

func integerType(largest float64) dtype {
	if largest <= math.MaxInt32 {
		return int32Type
	}
	return int64Type
}

// npyHeader starts a .npy file of version 1, whose data begin at a multiple of 64 bytes.
func npyHeader(descr, shape string) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, shape)
	text += strings.Repeat(" ", -(10+len(text)+1)&63) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(text))), text...)
}

// writeNumPy writes a CSR matrix as scipy.sparse.save_npz does without compression.
// The archive turns to zip64 by itself where it must.
func (w *Writer) writeNumPy() error {
	index, value := integerType(float64(w.entries)), integerType(w.largest)
	if w.fractional {
		if value = float32Type; w.Digits > textio.DefaultDigits || w.largest >= 1<<24 {
			value = float64Type
		}
	}
	eachEntry := func(t dtype, of func(entry) float64) func(io.Writer) error {
		return func(member io.Writer) error {
			out, _ := compress.NewWriter(member, "") // only a compression can be unknown
			return w.encodeRows(out, 1, func(dst []byte, _ int64, entries []entry) []byte {
				for _, e := range entries {
					dst = t.put(dst, of(e))
				}
				return dst
			})
		}
	}
	constant := func(content []byte) func(io.Writer) error {
		return func(member io.Writer) error { _, err := member.Write(content); return err }
	}

	archive := zip.NewWriter(w.Out)
	for _, m := range []struct {
		name, descr, shape string
		write              func(io.Writer) error
	}{
		{"indices", index.name, fmt.Sprint(w.entries, ","), eachEntry(index, func(e entry) float64 { return float64(e.place) })},
		{"indptr", index.name, fmt.Sprint(w.rowOrder.Len()+1, ","), func(member io.Writer) error { return w.writeStarts(member, index) }},
		{"format", "|S3", "", constant([]byte("csr"))},
		{"shape", int64Type.name, "2,", constant(int64Type.put(int64Type.put(nil, float64(w.rowOrder.Len())), float64(w.colOrder.Len())))},
		{"data", value.name, fmt.Sprint(w.entries, ","), eachEntry(value, func(e entry) float64 { return e.value })},
	} {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: m.name + ".npy", Method: zip.Store})
		if err == nil {
			err = constant(npyHeader(m.descr, m.shape))(member)
		}
		if err == nil {
			err = m.write(member)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func (w *Writer) writeStarts(member io.Writer, index dtype) error {
	out, rows, start := bufio.NewWriter(member), w.rows, int64(0)
	for place := range w.rowOrder.Len() + 1 {
		_, _ = out.Write(index.put(out.AvailableBuffer(), float64(start))) // out keeps its error
		if len(rows) > 0 && rows[0].place == place {
			start, rows = start+rows[0].count, rows[1:]
		}
	}
	return out.Flush()
}
