package h5write

import (
	"math"
	"slices"
)

// A Type is that of the elements of a dataset or an attribute. Numbers are little-endian.
type Type struct {
	Size    int64  // of an element, in bytes
	message []byte // the datatype message
}

// The types of numbers.
var (
	Int32   = integer(4)
	Int64   = integer(8)
	Uint64  = Type{Size: 8, message: []byte{0x10, 0, 0, 0, 8, 0, 0, 0, 0, 0, 64, 0}}
	Float32 = float(4, 8, 23)
	Float64 = float(8, 11, 52)
)

var (
	// An enumeration of FALSE and TRUE over one byte, which h5py reads as bool.
	logical = Type{Size: 1, message: slices.Concat(
		[]byte{0x18, 2, 0, 0, 1, 0, 0, 0}, integer(1).message,
		pad([]byte("FALSE\x00")), pad([]byte("TRUE\x00")), []byte{0, 1})}
	// A UTF-8 string of variable length, over unsigned bytes.
	text = Type{Size: 16, message: []byte{0x19, 1, 1, 0, 16, 0, 0, 0, 0x10, 0, 0, 0, 1, 0, 0, 0, 0, 0, 8, 0}}
)

func integer(size byte) Type {
	const class, signed = 0x10, 0x08
	return Type{Size: int64(size), message: []byte{class, signed, 0, 0, size, 0, 0, 0, 0, 0, 8 * size, 0}}
}

func float(size, exponentBits, mantissaBits byte) Type {
	const class, impliedOne = 0x11, 0x20
	bits := 8 * size
	message := []byte{class, impliedOne, bits - 1, 0, size, 0, 0, 0, 0, 0, bits, 0}
	message = append(message, mantissaBits, exponentBits, 0, mantissaBits)
	bias := uint32(1)<<(exponentBits-1) - 1
	return Type{Size: int64(size), message: le.AppendUint32(message, bias)}
}

// A Value is the content of a dataset or an attribute, whose elements are asked for as they are written.
type Value struct {
	typ  Type
	dims []int64 // none for a scalar
	put  func(f *File, dst []byte, i int64) []byte
}

// Strings returns the strings that at gives, in row-major order. Without dims it is a scalar.
func Strings(at func(i int64) string, dims ...int64) Value {
	return Value{text, dims, func(f *File, dst []byte, i int64) []byte { return f.appendString(dst, at(i)) }}
}

// String returns a scalar.
func String(s string) Value { return Strings(func(int64) string { return s }) }

// StringList returns a vector.
func StringList(list []string) Value {
	return Strings(func(i int64) string { return list[i] }, int64(len(list)))
}

// Integers is like Strings. t is Int32, Int64, or Uint64 for the same bits.
func Integers(t Type, at func(i int64) int64, dims ...int64) Value {
	return Value{t, dims, func(_ *File, dst []byte, i int64) []byte {
		return le.AppendUint64(dst, uint64(at(i)))[:len(dst)+int(t.Size)]
	}}
}

// Reals is like Strings.
func Reals(at func(i int64) float64, dims ...int64) Value {
	return Value{Float64, dims, func(_ *File, dst []byte, i int64) []byte {
		return le.AppendUint64(dst, math.Float64bits(at(i)))
	}}
}

// RealList returns a vector.
func RealList(list []float64) Value {
	return Reals(func(i int64) float64 { return list[i] }, int64(len(list)))
}

// SingleList is RealList in 32 bits.
func SingleList(list []float64) Value {
	return Value{Float32, []int64{int64(len(list))}, func(_ *File, dst []byte, i int64) []byte {
		return le.AppendUint32(dst, math.Float32bits(float32(list[i])))
	}}
}

// Logicals is like Strings.
func Logicals(at func(i int64) bool, dims ...int64) Value {
	return Value{logical, dims, func(_ *File, dst []byte, i int64) []byte {
		if at(i) {
			return append(dst, 1)
		}
		return append(dst, 0)
	}}
}

// IsText reports whether the elements are strings.
func (v Value) IsText() bool { return slices.Equal(v.typ.message, text.message) }

// IsScalar reports whether v has no dimensions.
func (v Value) IsScalar() bool { return len(v.dims) == 0 }

func elements(dims []int64) int64 {
	n := int64(1)
	for _, dim := range dims {
		n *= dim
	}
	return n
}

func dataspace(dims []int64) []byte {
	b := []byte{1, byte(len(dims)), 0, 0, 0, 0, 0, 0}
	for _, dim := range dims {
		b = le.AppendUint64(b, uint64(dim))
	}
	return b
}
