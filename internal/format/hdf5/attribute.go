package hdf5

// attributes returns the attribute messages, from the header and from a fractal heap.
func (o *Object) attributes() ([]*cursor, error) {
	const nameIndex, orderSize, idSize = 8, 2, 8
	messages := o.all(attributeMessage)
	if !o.hasMessage(attributeInfoMessage) {
		return messages, nil
	}
	info := o.one(attributeInfoMessage)
	err := o.file.walkDense(info, orderSize, nameIndex, func(heap *fractalHeap, record *cursor) error {
		id := &cursor{rest: record.take(idSize)}
		if record.uint(1)&sharedBit != 0 {
			return errSharedTable
		}
		messages = append(messages, heap.object(id))
		return record.err
	})
	return messages, err
}

// Attribute returns the value of an attribute.
func (o *Object) Attribute(name string) (*Array, error) {
	const sharedType, sharedSpace = 0x01, 0x02
	path := o.Path + "@" + name
	messages, err := o.attributes()
	if err != nil {
		return nil, wrap(path, err)
	}
	for _, c := range messages {
		head := readAttributeHead(c)
		if head.name != name && c.err == nil {
			continue
		}

		kind := &cursor{rest: head.take(head.typeSize)}
		if head.sharedParts&sharedType != 0 {
			kind = o.file.follow(kind, datatypeMessage)
		}
		space := &cursor{rest: head.take(head.spaceSize)}
		if head.sharedParts&sharedSpace != 0 {
			space = o.file.follow(space, dataspaceMessage)
		}
		a := &Array{path: path, file: o.file}
		c.fail(a.describe(kind, space))
		a.compact = c.take(a.bytes())
		return a, wrap(path, c.err)
	}
	return nil, wrap(path, ErrNotFound)
}

// An attributeHead is what comes before an attribute's datatype.
type attributeHead struct {
	name                             string
	sharedParts, typeSize, spaceSize uint64
	take                             func(size uint64) []byte // the next part, as the message's version pads it
}

func readAttributeHead(c *cursor) attributeHead {
	h := attributeHead{take: c.take}
	version := c.uint(1)
	h.sharedParts = c.uint(1)
	nameSize := c.uint(2)
	h.typeSize = c.uint(2)
	h.spaceSize = c.uint(2)
	switch version {
	case 1:
		h.take = c.takePadded
		h.sharedParts = 0 // the byte is only reserved
	case 3:
		c.skip(1) // the name's character set
	default:
		c.expect(version == 2)
	}
	h.name = beforeNUL(h.take(nameSize))
	return h
}
