// Package h5write writes the part of HDF5 that AnnData needs: groups, contiguous datasets and
// attributes, of numbers, logical values and UTF-8 strings. Every library since HDF5 1.8 reads it.
//
// A file is built from its leaves up. An object is written when it is made, and is then
// given to its group as a [Link].
package h5write

import (
	"encoding/binary"
	"io"
	"math"

	"dmkit/internal/format/hdf5"
)

var le = binary.LittleEndian

const (
	superblockSize = 96
	alignment      = 8
	undefined      = math.MaxUint64 // the address of nothing
)

// A File is being written. It keeps its first error for Close.
type File struct {
	out  io.WriterAt
	end  int64
	heap collection
	err  error
	// extended is the superblock of the file that this began as a copy of, or nil.
	extended *hdf5.Superblock
}

// New starts a file in out, which must be empty.
func New(out io.WriterAt) *File { return &File{out: out, end: superblockSize} }

// Fail makes Close return err, unless it is nil or there was an earlier one.
func (f *File) Fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// Close ends the file, with root as its root group. Until then it has no signature.
func (f *File) Close(root Object) error {
	const leafK, internalK = 4, 16 // the library's defaults, for B-trees that it may add later

	f.flushHeap()
	if f.extended != nil {
		f.writeAt(f.extended.With(int64(root), f.end), 0)
		return f.err
	}
	b := []byte("\x89HDF\r\n\x1a\n")
	b = append(b, 0, 0, 0, 0, 0, 8, 8, 0) // versions, and the sizes of offsets and lengths
	b = le.AppendUint16(b, leafK)
	b = le.AppendUint16(b, internalK)
	b = le.AppendUint32(b, 0) // flags
	b = le.AppendUint64(b, 0) // base address
	b = le.AppendUint64(b, undefined)
	b = le.AppendUint64(b, uint64(f.end))
	b = le.AppendUint64(b, undefined)
	b = le.AppendUint64(b, 0) // the root's name
	b = le.AppendUint64(b, uint64(root))
	f.writeAt(append(b, make([]byte, superblockSize-len(b))...), 0)
	return f.err
}

// allocate returns the address of size new bytes.
func (f *File) allocate(size int64) int64 {
	address := padded(f.end)
	f.end = address + size
	return address
}

func (f *File) writeAt(b []byte, address int64) {
	if f.err == nil {
		_, f.err = f.out.WriteAt(b, address)
	}
}

func padded(size int64) int64 { return (size + alignment - 1) / alignment * alignment }

// pad fills b with zeros up to a multiple of the alignment.
func pad(b []byte) []byte { return append(b, make([]byte, int(padded(int64(len(b))))-len(b))...) }
