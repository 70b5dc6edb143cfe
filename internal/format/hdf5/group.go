package hdf5

import (
	"errors"
	"maps"
	"slices"
	"strings"
)

// links has the address of each member of a group, which is undefined unless the link is a hard one.
type links map[string]uint64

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
		member, err := o.member(name)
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

func (o *Object) member(name string) (*Object, error) {
	path := strings.TrimPrefix(o.Path+"/"+name, "/")
	if !o.IsGroup() {
		return nil, wrap(path, ErrNotFound)
	}
	if err := o.loadLinks(); err != nil {
		return nil, err
	}
	address, ok := o.links[name]
	if !ok {
		return nil, wrap(path, ErrNotFound)
	}
	if address == undefined {
		return nil, wrap(path, unsupported("it is a soft or external link"))
	}
	return o.file.object(path, address)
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
	c := f.at(address+headSize, entries*entrySize)
	for len(c.rest) > 0 {
		nameOffset := c.uint(8)
		header := c.uint(8)
		cacheType := c.uint(4)
		c.skip(20) // reserved bytes, and the cache
		if cacheType == softLink {
			header = undefined
		}
		name := beforeNUL(names[min(nameOffset, uint64(len(names))):])
		_, repeated := found[name]
		c.expect(name != "" && !repeated)
		found[name] = header
	}
	return c.err
}

// readLinkMessages reads a group that lists its members in its header, as one does that
// has a name that is not ASCII.
func (o *Object) readLinkMessages(found links) error {
	const tracksOrder = 0x01
	info := o.one(linkInfoMessage)
	info.skip(1) // the version
	flags := info.uint(1)
	if flags&tracksOrder != 0 {
		info.skip(8)
	}
	fractalHeap := info.uint(8)
	if info.err != nil {
		return info.err
	}
	if fractalHeap != undefined {
		return unsupported("the group keeps its links in a fractal heap, " +
			"as one does with over eight members if a name is not ASCII")
	}
	for _, c := range o.all(linkMessage) {
		name, address := readLink(c)
		if c.err != nil {
			return c.err
		}
		found[name] = address
	}
	return nil
}

func readLink(c *cursor) (name string, address uint64) {
	const (
		lengthSizeBits = 0x03 // log2 of the bytes that hold the name's length
		hasOrder       = 0x04
		hasType        = 0x08
		hasCharset     = 0x10

		hardLink = 0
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
	if linkType != hardLink {
		return name, undefined
	}
	return name, c.uint(8)
}
