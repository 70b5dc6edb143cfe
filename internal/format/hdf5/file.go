// Package hdf5 reads the part of HDF5 that 10x, anndata and biom write: superblock
// 0 or 1 and version 1 object headers and B-trees, after the HDF Group's "HDF5 File
// Format Specification".
//
// An object is parsed only when it is asked for, and any other feature that it needs
// is refused by name. These structures have no checksums, so damage is found only
// where it breaks them.
package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
)

// ErrDamaged is the error of a structure that makes no sense.
var ErrDamaged = errors.New("the HDF5 file is cut or damaged; copy or make it again")

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%s, which dmkit does not read; write the file again with h5py's default settings and gzip, LZF or no compression", fmt.Sprintf(format, args...))
}

const undefined = math.MaxUint64 // an address that points nowhere

type file struct {
	r    io.ReaderAt
	size uint64
}

// Open returns the root group of a file of the given size.
func Open(r io.ReaderAt, size int64) (*Object, error) {
	f := &file{r, uint64(size)}
	c := f.at(0, 96)
	signature, version := c.take(8), c.uint(1)
	c.take(4)
	offsetSize, lengthSize := c.uint(1), c.uint(1)
	switch {
	case c.err != nil || string(signature) != "\x89HDF\r\n\x1a\n":
		return nil, ErrDamaged
	case version > 1:
		return nil, unsupported("the file has a superblock of version %d", version)
	case offsetSize != 8 || lengthSize != 8:
		return nil, unsupported("the file has addresses of %d bytes and lengths of %d", offsetSize, lengthSize)
	}
	c = f.at(24+4*version, 48)
	base, _, end, driver, _, root := c.uint(8), c.uint(8), c.uint(8), c.uint(8), c.uint(8), c.uint(8)
	switch {
	case c.err != nil || base != 0 || end > f.size:
		return nil, ErrDamaged
	case driver != undefined:
		return nil, unsupported("the file is one of several that a driver joins")
	}
	return f.object("", root)
}

func (f *file) holds(address, n uint64) bool { return address <= f.size && n <= f.size-address }

func (f *file) readAt(p []byte, address uint64) error {
	if !f.holds(address, uint64(len(p))) {
		return ErrDamaged
	}
	if n, err := f.r.ReadAt(p, int64(address)); n < len(p) {
		return err
	}
	return nil
}

// at returns a cursor over n bytes of the file.
func (f *file) at(address, n uint64) *cursor {
	if !f.holds(address, n) {
		return &cursor{err: ErrDamaged}
	}
	c := &cursor{rest: make([]byte, n)}
	c.fail(f.readAt(c.rest, address))
	return c
}

// A cursor reads little-endian fields. After its first error it gives zeros.
type cursor struct {
	rest []byte
	err  error
}

func (c *cursor) fail(err error) {
	if err != nil && c.err == nil {
		c.rest, c.err = nil, err
	}
}

func (c *cursor) expect(ok bool) {
	if !ok {
		c.fail(ErrDamaged)
	}
}

func (c *cursor) take(n uint64) []byte {
	if c.expect(n <= uint64(len(c.rest))); c.err != nil {
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

// takePadded is take of a field that is padded to eight bytes.
func (c *cursor) takePadded(n uint64) []byte {
	taken := c.take(n)
	c.take(-n & 7)
	return taken
}

func (c *cursor) uint(size uint64) (v uint64) {
	for i, b := range c.take(size) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

func (c *cursor) signature(want string) { c.expect(string(c.take(uint64(len(want)))) == want) }

// beforeNUL returns the string that ends at the first NUL, if there is one.
func beforeNUL(b []byte) string {
	text, _, _ := bytes.Cut(b, []byte{0})
	return string(text)
}

// The kinds of B-tree.
const groupTree, chunkTree = 0, 1

// walk visits the leaves of a B-tree in order, each with the key before it.
func (f *file) walk(root, kind, keySize uint64, visit func(key *cursor, child uint64) error) error {
	seen := map[uint64]bool{}
	var descend func(address, above uint64) error
	descend = func(address, above uint64) error {
		c := f.at(address, 24)
		c.signature("TREE")
		ownKind, level, entries := c.uint(1), c.uint(1), c.uint(2)
		if c.expect(ownKind == kind && !seen[address] && (level+1 == above || address == root)); c.err != nil {
			return c.err
		}
		seen[address] = true
		for c = f.at(address+24, entries*(keySize+8)); len(c.rest) > 0; {
			if key, child := c.take(keySize), c.uint(8); level > 0 {
				c.fail(descend(child, level))
			} else {
				c.fail(visit(&cursor{rest: key}, child))
			}
		}
		return c.err
	}
	return descend(root, 0)
}
