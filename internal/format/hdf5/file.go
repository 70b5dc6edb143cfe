// Package hdf5 reads the part of HDF5, from 1.8 to 2, that holds 10x, AnnData and BIOM
// files, after the HDF Group's "HDF5 File Format Specification".
//
// An object is parsed only when it is asked for, and any other feature that it needs
// is refused by name. The older structures have no checksums, so damage is found only
// where it breaks them.
package hdf5

import (
	"errors"
	"fmt"
	"io"
	"math"
)

// ErrDamaged is the error of a structure that makes no sense.
var ErrDamaged = errors.New("the HDF5 file is cut or damaged; copy or make it again")

// errUnclosed guards against chunks that were never written, which would read as zeros.
var errUnclosed = errors.New("the HDF5 file is still being written, or its writer died; wait, or make it again")

// unsupported returns the error for a valid feature that this package lacks.
func unsupported(format string, args ...any) error {
	const cure = "write the file again with h5py's default settings and gzip, LZF or no compression"
	return fmt.Errorf("%s, which dmkit does not read; %s", fmt.Sprintf(format, args...), cure)
}

// wrap puts the path of an object before err, if that is not nil.
func wrap(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("/%s: %w", path, err)
}

const undefined = math.MaxUint64 // an address that points nowhere

type file struct {
	r     io.ReaderAt
	start uint64 // the size of the user block
	size  uint64
	root  uint64 // the address of the root group
}

// Open returns the root group of a file of the given size.
func Open(r io.ReaderAt, size int64) (*Object, error) {
	f := &file{r: r, size: uint64(size)}
	f.skipUserBlock()
	root, err := f.readSuperblock()
	if err != nil {
		return nil, err
	}
	f.root = root
	return f.object("", root)
}

const signature = "\x89HDF\r\n\x1a\n"

// skipUserBlock makes the file start at its signature, from which addresses count. That
// is at 0, or at 512 times a power of two.
func (f *file) skipUserBlock() {
	for start := uint64(0); start < f.size; start = max(512, 2*start) {
		if string(f.at(start, uint64(len(signature))).rest) == signature {
			f.start = start
			f.size -= start
			f.r = io.NewSectionReader(f.r, int64(start), int64(f.size))
			return
		}
	}
}

// readSuperblock returns the address of the root group's header.
func (f *file) readSuperblock() (root uint64, err error) {
	const oldHeadSize, newSize = 24, 44
	const openForWriting = 0x01 | 0x04 // alone, or beside readers
	c := f.at(0, oldHeadSize)
	c.signature(signature)
	version := c.uint(1)
	if version < 2 {
		c.skip(4) // the versions of other structures
	}
	offsetSize := c.uint(1)
	lengthSize := c.uint(1)
	switch {
	case c.err != nil:
		return 0, ErrDamaged
	case version > 3:
		return 0, unsupported("the file has a superblock of version %d", version)
	case offsetSize != 8 || lengthSize != 8:
		return 0, unsupported("the file has addresses of %d bytes and lengths of %d", offsetSize, lengthSize)
	}

	if version < 2 {
		// Six addresses follow the fixed fields, of which version 1 has four bytes more.
		c = f.at(oldHeadSize+4*version, 6*8)
	} else {
		c = f.checked(0, newSize)
		c.skip(11) // the fields above
		status := c.uint(1)
		if version == 3 && status&openForWriting != 0 {
			c.fail(errUnclosed)
		}
	}
	base := c.uint(8)
	c.skip(8) // the free space, or the superblock's extension
	end := c.uint(8)
	c.expect(base <= end && end-base <= f.size)
	if version < 2 {
		driver := c.uint(8)
		if driver != undefined {
			c.fail(unsupported("the file is one of several that a driver joins"))
		}
		c.skip(8) // the root's name
	}
	root = c.uint(8)
	return root, c.err
}

// holds reports whether the file has n bytes at address. It cannot overflow.
func (f *file) holds(address, n uint64) bool { return address <= f.size && n <= f.size-address }

func (f *file) readAt(p []byte, address uint64) error {
	if !f.holds(address, uint64(len(p))) {
		return ErrDamaged
	}
	n, err := f.r.ReadAt(p, int64(address))
	if n < len(p) {
		return err
	}
	return nil // a full read may come with io.EOF
}

// at returns a cursor over a copy of n bytes of the file.
func (f *file) at(address, n uint64) *cursor {
	if !f.holds(address, n) { // before a damaged n is allocated
		return &cursor{err: ErrDamaged}
	}
	c := &cursor{rest: make([]byte, n)}
	c.fail(f.readAt(c.rest, address))
	return c
}
