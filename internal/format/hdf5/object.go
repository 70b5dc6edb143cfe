package hdf5

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// The types of header message that are read.
const (
	dataspaceMessage    = 0x01
	linkInfoMessage     = 0x02
	datatypeMessage     = 0x03
	fillMessage         = 0x05
	linkMessage         = 0x06
	externalMessage     = 0x07
	layoutMessage       = 0x08
	filterMessage       = 0x0b
	attributeMessage    = 0x0c
	continuationMessage = 0x10
	symbolTableMessage  = 0x11
)

// ErrNotFound is the error for a member or an attribute that is not there.
var ErrNotFound = errors.New("it is missing; the file is damaged, or not of this format")

// An Object is a group or a dataset. It is not safe for concurrent use.
type Object struct {
	// Path is "" for the root.
	Path string

	file     *file
	messages []message
	links    map[string]uint64 // undefined for a link that is not a hard one
}

type message struct {
	kind, flags uint64
	data        []byte
}

func wrap(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("/%s: %w", path, err)
}

func (f *file) object(path string, address uint64) (*Object, error) {
	c := f.at(address, 16)
	if strings.HasPrefix(string(c.rest), "OHDR") {
		return nil, wrap(path, unsupported("it has an object header of version 2, as track_order makes"))
	}
	c.expect(c.uint(1) == 1)
	c.take(7)
	type block struct{ address, size uint64 }
	o, blocks, read := &Object{Path: path, file: f}, []block{{address + 16, c.uint(4)}}, uint64(0)
	for i := 0; i < len(blocks) && c.err == nil; i++ {
		c = f.at(blocks[i].address, blocks[i].size)
		read += blocks[i].size
		for c.expect(read <= f.size && i < 1<<16); len(c.rest) >= 8; { // blocks in a loop would exceed these
			kind, size, flags := c.uint(2), c.uint(2), c.uint(4)
			m := message{kind, flags, c.take(size)}
			if next := (cursor{rest: m.data}); kind == continuationMessage {
				blocks = append(blocks, block{next.uint(8), next.uint(8)})
				c.fail(next.err)
			} else if kind != 0 {
				o.messages = append(o.messages, m)
			}
		}
	}
	return o, wrap(path, c.err)
}

// all returns cursors over the messages of one kind.
func (o *Object) all(kind uint64) (cursors []*cursor) {
	const shared = 2
	for _, m := range o.messages {
		if m.kind == kind {
			c := &cursor{rest: m.data}
			if m.flags&shared != 0 {
				c.fail(unsupported("it has a shared message, such as a committed datatype"))
			}
			cursors = append(cursors, c)
		}
	}
	return cursors
}

// one returns a cursor over a message that must be there once.
func (o *Object) one(kind uint64) *cursor {
	if cursors := o.all(kind); len(cursors) == 1 {
		return cursors[0]
	}
	return &cursor{err: ErrDamaged}
}

// IsGroup reports whether o has members.
func (o *Object) IsGroup() bool {
	return o.all(symbolTableMessage) != nil || o.all(linkInfoMessage) != nil
}

// Members returns the names of a group's members, in ascending order.
func (o *Object) Members() ([]string, error) {
	if o.links == nil {
		links := map[string]uint64{}
		read := o.readSymbolTable
		if o.all(linkInfoMessage) != nil {
			read = o.readLinks
		}
		if err := read(links); err != nil {
			return nil, wrap(o.Path, err)
		}
		o.links = links
	}
	return slices.Sorted(maps.Keys(o.links)), nil
}

func (o *Object) readSymbolTable(links map[string]uint64) error {
	c := o.one(symbolTableMessage)
	tree, heap := c.uint(8), o.file.at(c.uint(8), 32)
	heap.signature("HEAP\x00")
	heap.take(3)
	size, _, address := heap.uint(8), heap.uint(8), heap.uint(8)
	names := o.file.at(address, size)
	if err := errors.Join(c.err, heap.err, names.err); err != nil {
		return ErrDamaged
	}
	return o.file.walk(tree, groupTree, 8, func(_ *cursor, node uint64) error {
		const entrySize, softLink = 40, 2
		c := o.file.at(node, 8)
		c.signature("SNOD\x01")
		if c.take(1); c.err != nil {
			return c.err
		}
		for c = o.file.at(node+8, entrySize*c.uint(2)); len(c.rest) > 0; c.take(20) {
			offset, header, cache := c.uint(8), c.uint(8), c.uint(4)
			if cache == softLink {
				header = undefined
			}
			name := beforeNUL(names.rest[min(offset, size):])
			_, repeated := links[name]
			c.expect(name != "" && !repeated)
			links[name] = header
		}
		return c.err
	})
}

// readLinks reads a group that lists its members in its header, as one does that
// has a name that is not ASCII.
func (o *Object) readLinks(links map[string]uint64) error {
	info := o.one(linkInfoMessage)
	if info.take(1); info.uint(1)&1 != 0 {
		info.take(8)
	}
	if info.uint(8) != undefined && info.err == nil {
		return unsupported("the group keeps its links in a fractal heap, as one does with over eight members if a name is not ASCII")
	}
	for _, c := range o.all(linkMessage) {
		c.expect(c.uint(1) == 1)
		flags := c.uint(1)
		hard := c.uint(flags>>3&1) == 0
		c.take(8*(flags>>2&1) + flags>>4&1) // creation order and character set
		name := string(c.take(c.uint(1 << (flags & 3))))
		if links[name] = undefined; hard {
			links[name] = c.uint(8)
		}
		info.fail(c.err)
	}
	return info.err
}

// Get returns the object that the names lead to.
func (o *Object) Get(names ...string) (*Object, error) {
	for _, name := range names {
		path := strings.TrimPrefix(o.Path+"/"+name, "/")
		if !o.IsGroup() {
			return nil, wrap(path, ErrNotFound)
		}
		if o.links == nil {
			if _, err := o.Members(); err != nil {
				return nil, err
			}
		}
		address, ok := o.links[name]
		if !ok {
			return nil, wrap(path, ErrNotFound)
		}
		if address == undefined {
			return nil, wrap(path, unsupported("it is a soft or external link"))
		}
		var err error
		if o, err = o.file.object(path, address); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// Has reports whether the names lead anywhere, even to something unreadable.
func (o *Object) Has(names ...string) bool {
	_, err := o.Get(names...)
	return !errors.Is(err, ErrNotFound)
}

// Attribute returns the value of an attribute.
func (o *Object) Attribute(name string) (*Array, error) {
	path := o.Path + "@" + name
	for _, c := range o.all(attributeMessage) {
		version, flags, nameSize, typeSize, spaceSize := c.uint(1), c.uint(1), c.uint(2), c.uint(2), c.uint(2)
		take := c.take
		switch version {
		case 1:
			take, flags = c.takePadded, 0
		case 3:
			c.take(1)
		default:
			c.expect(version == 2)
		}
		if beforeNUL(take(nameSize)) != name && c.err == nil {
			continue
		}
		if flags != 0 {
			c.fail(unsupported("it has a committed datatype"))
		}
		a := &Array{path: path, file: o.file}
		c.fail(a.describe(&cursor{rest: take(typeSize)}, &cursor{rest: take(spaceSize)}))
		a.compact = c.take(a.bytes())
		return a, wrap(path, c.err)
	}
	return nil, wrap(path, ErrNotFound)
}
