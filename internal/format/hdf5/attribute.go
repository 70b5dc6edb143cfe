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
		kind := &cursor{rest: take(typeSize)}
		if sharedParts&sharedType != 0 {
			kind = o.file.follow(kind, datatypeMessage)
		}
		space := &cursor{rest: take(spaceSize)}
		if sharedParts&sharedSpace != 0 {
			space = o.file.follow(space, dataspaceMessage)
		}
		a := &Array{path: path, file: o.file}
		c.fail(a.describe(kind, space))
		a.compact = c.take(a.bytes())
		return a, wrap(path, c.err)
	}
	return nil, wrap(path, ErrNotFound)
}
