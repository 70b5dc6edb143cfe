package hdf5

import (
	"bytes"
	"errors"
)

// The types of header message that are read.
const (
	nilMessage          = 0x00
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
	links    links // nil until a group's members are asked for
}

type message struct {
	kind   uint64
	shared bool // the data point to a message elsewhere
	data   []byte
}

// A block is a stretch of the file that holds header messages.
type block struct{ address, size uint64 }

// object reads the header at address.
func (f *file) object(path string, address uint64) (*Object, error) {
	const prefixSize = 16
	c := f.at(address, prefixSize)
	if bytes.HasPrefix(c.rest, []byte("OHDR")) {
		return nil, wrap(path, unsupported("it has an object header of version 2, as track_order makes"))
	}
	version := c.uint(1)
	c.expect(version == 1)
	c.skip(7) // a reserved byte, and the numbers of messages and of references
	first := block{address + prefixSize, c.uint(4)}
	if c.err != nil {
		return nil, wrap(path, c.err)
	}
	messages, err := f.readMessages(first)
	if err != nil {
		return nil, wrap(path, err)
	}
	return &Object{Path: path, file: f, messages: messages}, nil
}

// readMessages reads a block, and those that continue it.
func (f *file) readMessages(first block) ([]message, error) {
	const (
		headSize  = 8 // of a message
		sharedBit = 0x02
		maxBlocks = 1 << 16
	)
	var messages []message
	var bytesRead uint64
	blocks := []block{first}
	for i := 0; i < len(blocks); i++ {
		c := f.at(blocks[i].address, blocks[i].size)
		bytesRead += blocks[i].size
		c.expect(bytesRead <= f.size && i < maxBlocks) // blocks in a loop would exceed these
		for len(c.rest) >= headSize {
			kind := c.uint(2)
			size := c.uint(2)
			flags := c.uint(1)
			c.skip(3)
			data := c.take(size)
			switch kind {
			case nilMessage:
			case continuationMessage:
				next := cursor{rest: data}
				address := next.uint(8)
				blocks = append(blocks, block{address, next.uint(8)})
				c.fail(next.err)
			default:
				messages = append(messages, message{kind: kind, shared: flags&sharedBit != 0, data: data})
			}
		}
		if c.err != nil {
			return nil, c.err
		}
	}
	return messages, nil
}

// all returns cursors over the messages of one kind.
func (o *Object) all(kind uint64) []*cursor {
	var cursors []*cursor
	for _, m := range o.messages {
		if m.kind != kind {
			continue
		}
		c := &cursor{rest: m.data}
		if m.shared {
			c.fail(unsupported("it has a shared message, such as a committed datatype"))
		}
		cursors = append(cursors, c)
	}
	return cursors
}

func (o *Object) hasMessage(kind uint64) bool { return len(o.all(kind)) > 0 }

// one returns a cursor over a message that must be there once.
func (o *Object) one(kind uint64) *cursor {
	cursors := o.all(kind)
	if len(cursors) != 1 {
		return &cursor{err: ErrDamaged}
	}
	return cursors[0]
}

// Attribute returns the value of an attribute.
func (o *Object) Attribute(name string) (*Array, error) {
	path := o.Path + "@" + name
	for _, c := range o.all(attributeMessage) {
		version := c.uint(1)
		sharedParts := c.uint(1)
		nameSize := c.uint(2)
		typeSize := c.uint(2)
		spaceSize := c.uint(2)
		take := c.take
		switch version {
		case 1:
			take = c.takePadded
			sharedParts = 0 // the byte is only reserved
		case 3:
			c.skip(1) // the name's character set
		default:
			c.expect(version == 2)
		}
		found := beforeNUL(take(nameSize))
		if found != name && c.err == nil {
			continue
		}
		if sharedParts != 0 {
			c.fail(unsupported("it has a committed datatype"))
		}
		kind := &cursor{rest: take(typeSize)}
		space := &cursor{rest: take(spaceSize)}
		a := &Array{path: path, file: o.file}
		c.fail(a.describe(kind, space))
		a.compact = c.take(a.bytes())
		return a, wrap(path, c.err)
	}
	return nil, wrap(path, ErrNotFound)
}
