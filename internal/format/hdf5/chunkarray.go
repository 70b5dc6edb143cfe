package hdf5

import "math/bits"

const (
	arrayHeadSize = 4 + 1 + 1         // a signature, a version, and whether the entries are of filtered chunks
	blockHeadSize = arrayHeadSize + 8 // and the address of the header
)

// arrayPart returns a cursor after the head of a part of a fixed or an extensible array.
// The size leaves out the checksum.
func (x *chunkIndex) arrayPart(signature string, address, size uint64) *cursor {
	c := x.file.checked(address, size)
	c.signature(signature)
	c.expect(c.uint(1) == 0)
	c.expect(c.uint(1) == uint64(min(len(x.filters), 1)))
	return c
}

// arrayBlock returns a cursor over the n bytes after a block's head.
func (x *chunkIndex) arrayBlock(signature string, address, n uint64) *cursor {
	c := x.arrayPart(signature, address, blockHeadSize+n)
	c.expect(c.uint(8) == x.address)
	return c
}

// addPages adds n entries, from number first on, that lie in pages of pageLen at address.
// The bits of written, from firstBit on and the highest first, tell which pages are in use.
func (x *chunkIndex) addPages(address, first, n, pageLen uint64, written []byte, firstBit uint64) error {
	for page := range divideUp(n, pageLen) {
		bit := firstBit + page
		if written[bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		entries := min(pageLen, n-page*pageLen)
		c := x.file.checked(address+page*(pageLen*x.entrySize+checksumSize), entries*x.entrySize)
		x.addEntries(c, first+page*pageLen, entries)
		if c.err != nil {
			return c.err
		}
	}
	return nil
}

// readFixedArray reads the index of an array without unlimited dimensions: one block, in pages if it is long.
func (x *chunkIndex) readFixedArray() error {
	header := x.arrayPart("FAHD", x.address, arrayHeadSize+2+2*8)
	x.setEntrySize(header, header.uint(1))
	pageLen := uint64(1) << header.uint(1)
	n := header.uint(8)
	address := header.uint(8)
	overflow, want := bits.Mul64(divideUp(x.maxRows, x.chunkRows), divideUp(x.maxCols, x.chunkCols))
	header.expect(overflow == 0 && n == want && pageLen > 0)
	if header.err != nil || address == undefined {
		return header.err
	}
	if n > x.file.size {
		return ErrDamaged
	}
	if n <= pageLen {
		c := x.arrayBlock("FADB", address, n*x.entrySize)
		x.addEntries(c, 0, n)
		return c.err
	}
	bitmapSize := divideUp(divideUp(n, pageLen), 8)
	c := x.arrayBlock("FADB", address, bitmapSize)
	written := c.take(bitmapSize)
	if c.err != nil {
		return c.err
	}
	return x.addPages(address+blockHeadSize+bitmapSize+checksumSize, 0, n, pageLen, written, 0)
}

// An extensibleArray is the index of an array with one unlimited dimension. Its first entries are
// in the index block, and the others in data blocks. Those come in levels: level s has 2^⌊s/2⌋
// blocks of minBlockLen·2^⌈s/2⌉ entries. The index block points to the data blocks of the first
// levels, and to a super block for each other level.
type extensibleArray struct {
	*chunkIndex
	minBlockLen, pageLen uint64
	offsetSize           uint64          // of a field in super blocks and data blocks
	seen                 map[uint64]bool // a damaged array may point to one block many times
}

func (e *extensibleArray) level(s uint64) (blocks, blockLen uint64) {
	return 1 << (s / 2), e.minBlockLen << ((s + 1) / 2)
}

func (x *chunkIndex) readExtensibleArray() error {
	const (
		statisticsSize = 6 * 8
		maxLenBits     = 48 // libhdf5 uses 32; with no more than this, no size overflows
	)
	header := x.arrayPart("EAHD", x.address, arrayHeadSize+6+statisticsSize+8)
	x.setEntrySize(header, header.uint(1))
	lenBits := header.uint(1)
	inline := header.uint(1)
	e := &extensibleArray{chunkIndex: x, offsetSize: divideUp(lenBits, 8), seen: map[uint64]bool{}}
	e.minBlockLen = header.uint(1)
	minPointers := header.uint(1) // of a super block
	e.pageLen = 1 << header.uint(1)
	header.skip(statisticsSize)
	address := header.uint(8)

	minBlockBits := uint64(bits.TrailingZeros64(e.minBlockLen))
	levels := 1 + lenBits - minBlockBits
	directLevels := 2 * uint64(bits.TrailingZeros64(minPointers))
	header.expect(bits.OnesCount64(e.minBlockLen) == 1 && bits.OnesCount64(minPointers) == 1 && e.pageLen > 0)
	header.expect(minBlockBits <= lenBits && lenBits <= maxLenBits && directLevels <= levels)
	header.expect((x.maxRows == unlimited) != (x.maxCols == unlimited))
	if header.err != nil || address == undefined {
		return header.err
	}

	pointers := 2*(minPointers-1) + levels - directLevels
	c := x.arrayBlock("EAIB", address, inline*x.entrySize+8*pointers)
	x.addEntries(c, 0, inline)
	first := inline
	for s := uint64(0); s < levels && c.err == nil; s++ {
		if s < directLevels {
			e.addDataBlocks(c, s, first, nil)
		} else {
			c.fail(e.addSuperBlock(c.uint(8), s, first))
		}
		blocks, blockLen := e.level(s)
		first += blocks * blockLen
	}
	return c.err
}

// addSuperBlock adds the entries of level s, whose numbers start at first.
func (e *extensibleArray) addSuperBlock(address, s, first uint64) error {
	if address == undefined {
		return nil
	}
	blocks, blockLen := e.level(s)
	var bitmapSize uint64
	if blockLen > e.pageLen {
		bitmapSize = blocks * divideUp(blockLen/e.pageLen, 8) // though the bits of the blocks are not padded
	}
	c := e.arrayBlock("EASB", address, e.offsetSize+bitmapSize+8*blocks)
	c.skip(e.offsetSize)
	written := c.take(bitmapSize)
	e.addDataBlocks(c, s, first, written)
	return c.err
}

// addDataBlocks adds the blocks of level s, whose addresses are at c, or fails c.
func (e *extensibleArray) addDataBlocks(c *cursor, s, first uint64, written []byte) {
	blocks, blockLen := e.level(s)
	paged := blockLen > e.pageLen
	c.expect(paged == (len(written) > 0))
	for i := range blocks {
		address := c.uint(8)
		c.expect(!e.seen[address])
		if c.err != nil {
			return
		}
		if address == undefined {
			continue
		}
		e.seen[address] = true
		if paged {
			c.fail(e.arrayBlock("EADB", address, e.offsetSize).err)
			pages := address + blockHeadSize + e.offsetSize + checksumSize
			c.fail(e.addPages(pages, first+i*blockLen, blockLen, e.pageLen, written, i*(blockLen/e.pageLen)))
			continue
		}
		entries := e.arrayBlock("EADB", address, e.offsetSize+blockLen*e.entrySize)
		entries.skip(e.offsetSize)
		e.addEntries(entries, first+i*blockLen, blockLen)
		c.fail(entries.err)
	}
}
