package hdf5

import (
	"errors"
	"maps"
	"slices"
	"strings"
)

// A link is a hard one, a soft one, or else leads to another file.
type link struct {
	address uint64 // undefined unless it is hard
	target  string // the path of a soft one
}

// links has the members of a group, by name.
type links map[string]link

// maxSoftLinks is libhdf5's bound on the soft links that lead to one member.
const maxSoftLinks = 16

// IsGroup reports whether o has members.
func (o *Object) IsGroup() bool {
	return o.hasMessage(symbolTableMessage) || o.hasMessage(linkInfoMessage)
}

// Members returns the names of a group's members, in ascending order.
func (o *Object) Members() ([]string, error) {
	if err := o.loadLinks(); err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(o.links)), nil
}

// Get returns the object that the names lead to.
func (o *Object) Get(names ...string) (*Object, error) {
	for _, name := range names {
		hops := 0
		member, err := o.member(name, &hops)
		if err != nil {
			return nil, err
		}
		o = member
	}
	return o, nil
}

// Has reports whether the names lead anywhere, even to something unreadable.
func (o *Object) Has(names ...string) bool {
	_, err := o.Get(names...)
	return !errors.Is(err, ErrNotFound)
}

// member follows one link, and adds the soft links on the way to hops.
func (o *Object) member(name string, hops *int) (*Object, error) {
	path := strings.TrimPrefix(o.Path+"/"+name, "/")
	if !o.IsGroup() {
		return nil, wrap(path, ErrNotFound)
	}
	if err := o.loadLinks(); err != nil {
		return nil, err
	}
	to, ok := o.links[name]
	if !ok {
		return nil, wrap(path, ErrNotFound)
	}
	if to.target != "" {
		*hops++
		if *hops > maxSoftLinks {
			return nil, wrap(path, unsupported("it is a soft link in a loop or a long chain"))
		}
		return o.resolve(to.target, hops)
	}
	if to.address == undefined {
		return nil, wrap(path, unsupported("it is an external link"))
	}
	return o.file.object(path, to.address)
}

// resolve returns the object at the path of a soft link in o.
func (o *Object) resolve(target string, hops *int) (*Object, error) {
	if strings.HasPrefix(target, "/") {
		root, err := o.file.object("", o.file.root)
		if err != nil {
			return nil, err
		}
		o = root
	}
	for _, name := range strings.Split(target, "/") {
		if name == "" || name == "." {
			continue
		}
		member, err := o.member(name, hops)
		if err != nil {
			return nil, err
		}
		o = member
	}
	return o, nil
}

func (o *Object) loadLinks() error {
	if o.links != nil {
		return nil
	}
	read := o.readSymbolTable
	if o.hasMessage(linkInfoMessage) {
		read = o.readLinkMessages
	}
	found := links{}
	if err := read(found); err != nil {
		return wrap(o.Path, err)
	}
	o.links = found
	return nil
}

// readSymbolTable reads a group that has its members in a B-tree, and their names in a local heap.
func (o *Object) readSymbolTable(found links) error {
	const heapHeadSize, keySize = 32, 8
	c := o.one(symbolTableMessage)
	tree := c.uint(8)
	heap := o.file.at(c.uint(8), heapHeadSize)
	heap.signature("HEAP\x00")
	heap.skip(3)
	size := heap.uint(8)
	heap.skip(8) // the free list
	names := o.file.at(heap.uint(8), size)
	if c.err != nil || heap.err != nil || names.err != nil {
		return ErrDamaged
	}
	return o.file.walk(tree, groupTree, keySize, func(_ *cursor, node uint64) error {
		return o.file.readSymbolNode(node, names.rest, found)
	})
}

func (f *file) readSymbolNode(address uint64, names []byte, found links) error {
	const (
		headSize  = 8
		entrySize = 40
		softLink  = 2 // a cache type
	)
	head := f.at(address, headSize)
	head.signature("SNOD\x01")
	head.skip(1)
	entries := head.uint(2)
	if head.err != nil {
		return head.err
	}
	nameAt := func(offset uint64) string { return beforeNUL(names[min(offset, uint64(len(names))):]) }
	c := f.at(address+headSize, entries*entrySize)
	for len(c.rest) > 0 {
		nameOffset := c.uint(8)
		to := link{address: c.uint(8)}
		cacheType := c.uint(4)
		c.skip(4) // reserved
		targetOffset := c.uint(4)
		c.skip(12) // the rest of the cache
		if cacheType == softLink {
			to = link{address: undefined, target: nameAt(targetOffset)}
		}
		name := nameAt(nameOffset)
		_, repeated := found[name]
		c.expect(name != "" && !repeated)
		found[name] = to
	}
	return c.err
}

// readLinkMessages reads a group that lists its members in its header, or in a fractal heap.
func (o *Object) readLinkMessages(found links) error {
	const nameIndex, orderSize = 5, 8
	add := func(c *cursor) error {
		name, to := readLink(c)
		_, repeated := found[name]
		c.expect(name != "" && !repeated)
		found[name] = to
		return c.err
	}
	for _, c := range o.all(linkMessage) {
		if err := add(c); err != nil {
			return err
		}
	}
	info := o.one(linkInfoMessage)
	return o.file.walkDense(info, orderSize, nameIndex, func(heap *fractalHeap, record *cursor) error {
		record.skip(4) // the name's hash
		return add(heap.object(record))
	})
}

func readLink(c *cursor) (name string, to link) {
	const (
		lengthSizeBits = 0x03 // log2 of the bytes that hold the name's length
		hasOrder       = 0x04
		hasType        = 0x08
		hasCharset     = 0x10

		hardLink = 0
		softLink = 1
	)
	version := c.uint(1)
	c.expect(version == 1)
	flags := c.uint(1)
	linkType := uint64(hardLink)
	if flags&hasType != 0 {
		linkType = c.uint(1)
	}
	if flags&hasOrder != 0 {
		c.skip(8)
	}
	if flags&hasCharset != 0 {
		c.skip(1)
	}
	length := c.uint(1 << (flags & lengthSizeBits))
	name = string(c.take(length))
	to.address = undefined
	switch linkType {
	case hardLink:
		to.address = c.uint(8)
	case softLink:
		to.target = string(c.take(c.uint(2)))
	}
	return name, to
}
