package h5write

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	heapHeaderSize     = 16 // of a collection, and of each object in it
	smallestCollection = 4 << 10
	largestCollection  = 256 << 10 // unless one string needs more; its objects fit an index of 16 bits
)

// A collection is the part of the global heap that is being filled.
type collection struct {
	address, size int64
	objects       uint32
	data          []byte
}

// appendString stores s in the global heap, and appends the reference to it.
func (f *File) appendString(dst []byte, s string) []byte {
	if !utf8.ValidString(s) || strings.Contains(s, "\x00") {
		f.Fail(fmt.Errorf("%.60q is not UTF-8 text, which this format needs; save the input as UTF-8", s))
	}
	h := &f.heap
	need := heapHeaderSize + padded(int64(len(s)))
	if int64(len(h.data))+need > h.size {
		f.startCollection(need)
	}
	h.objects++
	h.data = le.AppendUint64(h.data, uint64(h.objects)) // the index, and a reference count of 0
	h.data = le.AppendUint64(h.data, uint64(len(s)))
	h.data = pad(append(h.data, s...))

	dst = le.AppendUint32(dst, uint32(len(s)))
	dst = le.AppendUint64(dst, uint64(h.address))
	return le.AppendUint32(dst, h.objects)
}

// startCollection starts one with room for at least need bytes.
func (f *File) startCollection(need int64) {
	f.flushHeap()
	h := &f.heap
	h.size = max(smallestCollection, min(2*h.size, largestCollection), heapHeaderSize+need)
	h.address = f.allocate(h.size)
	h.objects = 0
	h.data = append(h.data[:0], "GCOL\x01\x00\x00\x00"...)
	h.data = le.AppendUint64(h.data, uint64(h.size))
}

func (f *File) flushHeap() {
	h := &f.heap
	if h.size == 0 {
		return
	}
	free := h.size - int64(len(h.data))
	if free >= heapHeaderSize { // object 0 stands for the free space
		h.data = le.AppendUint64(h.data, 0)
		h.data = le.AppendUint64(h.data, uint64(free))
	}
	f.writeAt(append(h.data, make([]byte, int(h.size)-len(h.data))...), h.address)
}
