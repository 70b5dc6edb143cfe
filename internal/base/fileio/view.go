package fileio

import (
	"os"

	"golang.org/x/sys/unix"

	"dmkit/internal/base/buffer"
)

// A View shows one part of a file at a time. It maps that into memory, which saves a copy, and reads it only
// where the file system has no mappings. The zero value shows nothing.
type View struct{ mapped, copied []byte }

// Show returns size bytes from offset on, which must be a multiple of [ViewAlignment]. They may not be changed,
// and are valid until the next call or Close.
func (v *View) Show(f *File, offset int64, size int) ([]byte, error) {
	v.Close()
	mapped, err := unix.Mmap(int(f.Fd()), offset, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		v.copied = buffer.Resize(v.copied, size)
		_, err := f.ReadAt(v.copied, offset)
		return v.copied, err
	}
	_ = unix.Madvise(mapped, unix.MADV_WILLNEED) // only a hint, to read it from the disk in one piece
	v.mapped = mapped
	return mapped, nil
}

// ViewAlignment is the size of a page of memory.
var ViewAlignment = int64(os.Getpagesize())

// Close frees what the View shows.
func (v *View) Close() {
	if v.mapped != nil {
		_ = unix.Munmap(v.mapped) // it fails only for what was never mapped
		v.mapped = nil
	}
}
