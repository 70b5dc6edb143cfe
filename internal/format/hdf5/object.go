package hdf5

import "errors"

// The types of header message that are read.
const (
	nilMessage           = 0x00
	dataspaceMessage     = 0x01
	linkInfoMessage      = 0x02
	datatypeMessage      = 0x03
	fillMessage          = 0x05
	linkMessage          = 0x06
	externalMessage      = 0x07
	layoutMessage        = 0x08
	filterMessage        = 0x0b
	attributeMessage     = 0x0c
	continuationMessage  = 0x10
	symbolTableMessage   = 0x11
	attributeInfoMessage = 0x15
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

// sharedBit is among the flags of a message.
const sharedBit = 0x02

// A header tells how an object's messages are stored.
type header struct {
	first    block
	version  uint64
	headSize uint64 // of each message
	prefix   uint64 // the bytes of the first block that are before its messages
}

// object reads the header at address.
func (f *file) object(path string, address uint64) (*Object, error) {
	h, err := f.readPrefix(address)
	if err != nil {
		return nil, wrap(path, err)
	}
	messages, err := f.readMessages(h)
	if err != nil {
		return nil, wrap(path, err)
	}
	return &Object{Path: path, file: f, messages: messages}, nil
}

func (f *file) readPrefix(address uint64) (header, error) {
	const (
		oldPrefixSize = 16

		lengthSizeBits = 0x03 // log2 of the bytes that hold the first block's length
		tracksOrder    = 0x04
		hasLimits      = 0x10
		hasTimes       = 0x20
	)
	c := f.at(address, oldPrefixSize)
	if len(c.rest) > 0 && c.rest[0] == 1 {
		c.skip(8) // the version, a reserved byte, and the numbers of messages and of references
		return header{first: block{address + oldPrefixSize, c.uint(4)}, version: 1, headSize: 8}, nil
	}
	c.signature("OHDR\x02")
	flags := c.uint(1)
	h := header{version: 2, headSize: 4, prefix: 6}
	if flags&tracksOrder != 0 {
		h.headSize += 2
	}
	if flags&hasTimes != 0 {
		h.prefix += 16
	}
	if flags&hasLimits != 0 {
		h.prefix += 4
	}
	lengthSize := uint64(1) << (flags & lengthSizeBits)
	field := f.at(address+h.prefix, lengthSize)
	length := field.uint(lengthSize)
	c.fail(field.err)
	c.expect(length <= f.size)
	h.prefix += lengthSize
	h.first = block{address, h.prefix + length + checksumSize}
	return h, c.err
}

// messagesIn returns a cursor over the messages in one of a header's blocks.
func (f *file) messagesIn(h header, b block) *cursor {
	if h.version == 1 {
		return f.at(b.address, b.size)
	}
	c := f.checked(b.address, b.size-checksumSize)
	if b == h.first {
		c.skip(h.prefix)
	} else {
		c.signature("OCHK")
	}
	return c
}

// readMessages reads a header's first block, and those that continue it.
func (f *file) readMessages(h header) ([]message, error) {
	const maxBlocks = 1 << 16
	kindSize := uint64(1)
	if h.version == 1 {
		kindSize = 2
	}
	var messages []message
	var bytesRead uint64
	blocks := []block{h.first}
	for i := 0; i < len(blocks); i++ {
		c := f.messagesIn(h, blocks[i])
		bytesRead += blocks[i].size
		c.expect(bytesRead <= f.size && i < maxBlocks) // blocks in a loop would exceed these
		for uint64(len(c.rest)) >= h.headSize {
			head := cursor{rest: c.take(h.headSize)}
			kind := head.uint(kindSize)
			data := c.take(head.uint(2))
			flags := head.uint(1)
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

// follow returns the message that a shared one points to, such as a committed datatype.
func (f *file) follow(c *cursor, kind uint64) *cursor {
	const inAnotherHeader = 2
	version := c.uint(1)
	place := c.uint(1)
	if version != 2 && (version != 3 || place != inAnotherHeader) {
		c.fail(errSharedTable)
	}
	address := c.uint(8)
	if c.err != nil {
		return c
	}
	owner, err := f.object("", address)
	if err == nil {
		for _, m := range owner.messages {
			if m.kind == kind && !m.shared {
				return &cursor{rest: m.data}
			}
		}
	}
	return &cursor{err: ErrDamaged}
}

var errSharedTable = unsupported("it has a message in a table of shared ones")

// all returns cursors over the messages of one kind.
func (o *Object) all(kind uint64) []*cursor {
	var cursors []*cursor
	for _, m := range o.messages {
		if m.kind != kind {
			continue
		}
		c := &cursor{rest: m.data}
		if m.shared {
			c = o.file.follow(c, kind)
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
