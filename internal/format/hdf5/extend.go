package hdf5

import (
	"encoding/binary"
	"errors"
	"slices"
)

// What follows lets a writer extend a copy of a file. It appends new objects, and new groups whose links
// lead to those and to the old ones, and then points the superblock at a new root. Nothing else changes.

// A StoredLink is a member of a group: an address, or the path of a soft link.
type StoredLink struct {
	Name    string
	Address int64
	Target  string
}

// A StoredAttribute is the body of an attribute message, which is valid in any header of the same file.
type StoredAttribute struct {
	Name    string
	Message []byte
}

// Stored returns what it takes to write a group again.
func (o *Object) Stored() ([]StoredLink, []StoredAttribute, error) {
	if !o.IsGroup() {
		return nil, nil, wrap(o.Path, errors.New("it is no group; write the file again with a later anndata"))
	}
	names, err := o.Members()
	if err != nil {
		return nil, nil, err
	}
	var links []StoredLink
	for _, name := range names {
		to := o.links[name]
		if to.address == undefined && to.target == "" {
			return nil, nil, wrap(o.Path, unsupported("its member %.60q is an external link", name))
		}
		links = append(links, StoredLink{Name: name, Address: int64(to.address), Target: to.target})
	}
	messages, err := o.attributes()
	if err != nil {
		return nil, nil, wrap(o.Path, err)
	}
	var attributes []StoredAttribute
	for _, c := range messages {
		const largestMessage = 1<<16 - 8
		a := StoredAttribute{Message: c.rest}
		a.Name = readAttributeHead(c).name
		if len(a.Message) > largestMessage {
			c.fail(unsupported("its attribute %.60q is over 64 KB", a.Name))
		}
		if c.err != nil {
			return nil, nil, wrap(o.Path, c.err)
		}
		attributes = append(attributes, a)
	}
	return links, attributes, nil
}

// A Superblock is that of a file that can be extended.
type Superblock struct {
	// Start is its place in the file, from which addresses count. End is the address after the last byte.
	Start, End int64

	stored []byte
	baseAt int // the offset of the base address, which the other addresses follow
}

// Superblock returns that of the object's file.
func (o *Object) Superblock() (*Superblock, error) {
	const versionAt, oldBaseAt, oldTailSize, newBaseAt, newSize = 8, 24, 72, 12, 48
	f := o.file
	version := f.at(versionAt, 1).uint(1)
	s := &Superblock{Start: int64(f.start), End: int64(f.size), baseAt: newBaseAt}
	size := uint64(newSize)
	if version < 2 {
		s.baseAt = oldBaseAt + 4*int(version)
		size = uint64(s.baseAt + oldTailSize)
	}
	c := f.at(0, size)
	s.stored = c.rest
	c.skip(uint64(s.baseAt) + 8)
	if extension := c.uint(8); c.err == nil && extension != undefined {
		return nil, unsupported("the file keeps pages, free space or shared messages in a superblock extension")
	}
	return s, c.err
}

// With returns the superblock for another root group and end.
func (s *Superblock) With(root, end int64) []byte {
	const endAt, oldRootAt, newRootAt = 16, 40, 24 // from the base address
	le := binary.LittleEndian
	b := slices.Clone(s.stored)
	addresses := b[s.baseAt:]
	le.PutUint64(addresses[endAt:], le.Uint64(addresses)+uint64(end))
	if version := b[len(signature)]; version < 2 {
		le.PutUint64(addresses[oldRootAt:], uint64(root))
		clear(addresses[oldRootAt+8:]) // the cached place of the old root's symbol table
		return b
	}
	le.PutUint64(addresses[newRootAt:], uint64(root))
	le.PutUint32(b[len(b)-checksumSize:], lookup3(b[:len(b)-checksumSize]))
	return b
}
