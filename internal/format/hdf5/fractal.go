package hdf5

import "math/bits"

// A fractalHeap holds the links or attributes that are too many for a header. Its blocks
// form a table whose first two rows have blocks of startSize; each further row doubles that.
type fractalHeap struct {
	file                            *file
	width, startSize, maxDirectSize uint64
	root, rootRows                  uint64
	offsetSize, lengthSize          uint64 // of the fields of an ID
	checksummed                     bool   // of direct blocks
	hugeTree                        uint64

	blocks map[block][]byte // those that were read
	huge   map[uint64]block // by ID; nil until one is asked for
	unread uint64           // bytes; blocks that overlap would use these up
}

// isHeapFiltered reports whether a heap has filters, which move the checksum of its head.
func (f *file) isHeapFiltered(address uint64) bool {
	c := f.at(address, 9)
	c.signature("FRHP\x00")
	c.skip(2) // the size of an ID
	filtersSize := c.uint(2)
	return c.err == nil && filtersSize > 0
}

func (f *file) readFractalHeap(address uint64) (*fractalHeap, error) {
	const headSize, checksumBit = 142, 0x02
	h := &fractalHeap{file: f, blocks: map[block][]byte{}, unread: f.size}
	if f.isHeapFiltered(address) {
		return nil, unsupported("its list of members is compressed")
	}
	c := f.checked(address, headSize)
	c.signature("FRHP\x00")
	c.skip(4) // the sizes of an ID and of the filters
	h.checksummed = c.uint(1)&checksumBit != 0
	maxManagedSize := c.uint(4)
	c.skip(8) // the next huge ID
	h.hugeTree = c.uint(8)
	c.skip(10 * 8) // free space, and statistics
	h.width = c.uint(2)
	h.startSize = c.uint(8)
	h.maxDirectSize = c.uint(8)
	h.offsetSize = (c.uint(2) + 7) / 8
	c.skip(2) // the root's first number of rows
	h.root = c.uint(8)
	h.rootRows = c.uint(2)
	h.lengthSize = min(bytesFor(h.maxDirectSize-1), bytesFor(maxManagedSize))
	c.expect(h.width > 0 && h.startSize > 0 && h.offsetSize <= 8)
	c.expect(h.startSize <= h.maxDirectSize && h.maxDirectSize < 1<<32)
	return h, c.err
}

// object returns the object that an ID names. No link or attribute fits in the ID itself,
// as a tiny object does.
func (h *fractalHeap) object(id *cursor) *cursor {
	const managed, huge = 0x00, 0x10
	switch id.uint(1) {
	case managed:
		offset := id.uint(h.offsetSize)
		length := id.uint(h.lengthSize)
		c := h.seek(offset)
		c.fail(id.err)
		data := c.take(length)
		return &cursor{rest: data, err: c.err}
	case huge:
		return h.hugeObject(id.uint(uint64(len(id.rest))))
	}
	return &cursor{err: ErrDamaged}
}

// seek returns a cursor from an offset in the heap to the end of its block.
func (h *fractalHeap) seek(offset uint64) *cursor {
	headSize := 5 + 8 + h.offsetSize // a signature, the heap's address and the block's offset
	address := h.root
	rows := h.rootRows
	size := h.startSize
	for rows > 0 { // a child has fewer rows than its parent
		row := uint64(bits.Len64(offset / (h.width * h.startSize)))
		size = h.startSize
		if row > 0 {
			size <<= row - 1
			offset -= h.width * size
		}
		c := h.load(block{address, headSize + 8*rows*h.width}, h.file.checked)
		c.signature("FHIB\x00")
		c.skip(8 + h.offsetSize + 8*(row*h.width+offset/size))
		address = c.uint(8)
		if c.err != nil {
			return c
		}
		offset %= size
		rows = 0
		if size > h.maxDirectSize {
			rows = uint64(bits.Len64(size / (h.width * h.startSize)))
		}
	}
	c := h.load(block{address, size}, h.readDirectBlock)
	c.skip(offset)
	return c
}

// load reads a block once, however often it is asked for.
func (h *fractalHeap) load(b block, read func(address, n uint64) *cursor) *cursor {
	data, ok := h.blocks[b]
	if ok {
		return &cursor{rest: data}
	}
	if b.size > h.unread {
		return &cursor{err: ErrDamaged}
	}
	h.unread -= b.size
	c := read(b.address, b.size)
	h.blocks[b] = c.rest
	return c
}

func (h *fractalHeap) readDirectBlock(address, size uint64) *cursor {
	c := h.file.at(address, size)
	head := *c
	head.signature("FHDB\x00")
	head.skip(8 + h.offsetSize)
	if h.checksummed { // over the whole block, with zeros in the checksum's place
		field := cursor{rest: head.take(checksumSize)}
		place := field.rest
		stored := field.uint(checksumSize)
		clear(place)
		head.expect(stored == uint64(lookup3(c.rest)))
	}
	c.fail(head.err)
	return c
}

// hugeObject returns an object that is stored outside the table.
func (h *fractalHeap) hugeObject(id uint64) *cursor {
	const hugeObjectTree = 1
	if h.huge == nil {
		h.huge = map[uint64]block{}
		err := h.file.walk2(h.hugeTree, hugeObjectTree, func(record *cursor) error {
			address := record.uint(8)
			size := record.uint(8)
			h.huge[record.uint(8)] = block{address, size}
			return record.err
		})
		if err != nil {
			return &cursor{err: err}
		}
	}
	b, ok := h.huge[id]
	c := h.load(b, h.file.at)
	c.expect(ok)
	return c
}

// walkDense visits the records of the index by name that a link info or attribute info
// message points to, if it does. orderSize is the size of that message's creation index.
func (f *file) walkDense(info *cursor, orderSize, kind uint64, visit func(*fractalHeap, *cursor) error) error {
	const tracksOrder = 0x01
	info.expect(info.uint(1) == 0) // the version
	if info.uint(1)&tracksOrder != 0 {
		info.skip(orderSize)
	}
	address := info.uint(8)
	index := info.uint(8)
	if info.err != nil || address == undefined {
		return info.err
	}
	heap, err := f.readFractalHeap(address)
	if err != nil {
		return err
	}
	return f.walk2(index, kind, func(record *cursor) error { return visit(heap, record) })
}
