package hdf5

import (
	"github.com/klauspost/compress/snappy"
	"github.com/pierrec/lz4/v4"

	"dmkit/internal/base/buffer"
)

// The flags of a Blosc header, whose high three bits are the codec.
const (
	bloscByteShuffle = 0x01
	bloscVerbatim    = 0x02
	bloscBitShuffle  = 0x04
	bloscUnsplit     = 0x10
	bloscCodecShift  = 5
)

// The codecs of Blosc.
const (
	bloscLZ  = iota
	bloscLZ4 // and LZ4HC
	bloscSnappy
	bloscZlib
	bloscZstd
)

// A bloscHeader starts a chunk in the format of Blosc 1. The data are cut into blocks. Each
// is shuffled, and then compressed as one stream, or as one for each byte of an element.
type bloscHeader struct {
	flags, elementSize uint64
	size, blockSize    uint64 // when unpacked
}

func readBloscHeader(c *cursor) bloscHeader {
	stored := uint64(len(c.rest))
	version := c.uint(1)
	c.skip(1) // the codec's version
	var h bloscHeader
	h.flags = c.uint(1)
	h.elementSize = c.uint(1)
	h.size = c.uint(4)
	h.blockSize = c.uint(4)
	packedSize := c.uint(4)
	c.expect(version == 1 || version == 2)
	c.expect(h.elementSize > 0 && h.blockSize > 0 && packedSize <= stored)
	return h
}

// streams returns the number of streams in a block. A short last block is never split.
func (h bloscHeader) streams(blockSize uint64) uint64 {
	const (
		maxStreams    = 16
		minStreamSize = 128
	)
	splittable := h.elementSize <= maxStreams && blockSize/h.elementSize >= minStreamSize
	if h.flags&bloscUnsplit == 0 && splittable && blockSize == h.blockSize {
		return h.elementSize
	}
	return 1
}

// expandBlosc unpacks src into dst's memory, and fails if that would pass limit bytes.
func (u *unpacker) expandBlosc(dst, src []byte, limit int) (unpacked []byte, ok bool) {
	c := &cursor{rest: src}
	h := readBloscHeader(c)
	if c.err != nil || h.size > uint64(limit) {
		return dst, false
	}
	if h.flags&bloscVerbatim != 0 {
		dst = append(dst[:0], c.take(h.size)...)
		return dst, c.err == nil
	}
	dst = buffer.Resize(dst, int(h.size))
	for at := uint64(0); at < h.size && c.err == nil; at += h.blockSize {
		streams := &cursor{rest: src}
		streams.skip(c.uint(4))
		u.expandBloscBlock(dst[at:min(at+h.blockSize, h.size)], streams, h)
		c.fail(streams.err)
	}
	return dst, c.err == nil
}

// expandBloscBlock fills dst from the streams at c, or fails c.
func (u *unpacker) expandBloscBlock(dst []byte, c *cursor, h bloscHeader) {
	size := uint64(len(dst))
	streams := h.streams(size)
	streamSize := size / streams
	c.expect(size%streams == 0)
	u.block = buffer.Resize(u.block, len(dst)+1) // inflate needs a byte to spare
	for i := range streams {
		packed := c.take(c.uint(4))
		if c.err != nil {
			return
		}
		stream := u.block[i*streamSize:][:streamSize]
		c.expect(u.expandBloscStream(stream, packed, h.flags>>bloscCodecShift))
	}
	shuffled := u.block[:size]
	switch {
	case h.flags&bloscByteShuffle != 0 && h.elementSize > 1:
		unshuffle(dst, shuffled, int(h.elementSize))
	case h.flags&bloscBitShuffle != 0:
		unshuffleBits(dst, shuffled, int(h.elementSize))
	default:
		copy(dst, shuffled)
	}
}

// expandBloscStream reports whether src unpacks to exactly dst, which must have capacity for a byte more.
func (u *unpacker) expandBloscStream(dst, src []byte, codec uint64) bool {
	if len(src) == len(dst) { // it did not compress
		copy(dst, src)
		return true
	}
	switch codec {
	case bloscLZ:
		return expandBloscLZ(dst, src)
	case bloscLZ4:
		n, err := lz4.UncompressBlock(src, dst)
		return err == nil && n == len(dst)
	case bloscSnappy:
		n, err := snappy.DecodedLen(src)
		if err != nil || n != len(dst) {
			return false
		}
		_, err = snappy.Decode(dst, src)
		return err == nil
	case bloscZlib:
		unpacked, ok := u.inflate(dst[:len(dst)+1], src)
		return ok && len(unpacked) == len(dst)
	case bloscZstd:
		unpacked, ok := expandZstd(dst, src, len(dst))
		return ok && len(unpacked) == len(dst)
	}
	return false
}

// expandBloscLZ reports whether src unpacks to exactly dst. The codec is LZF (see expandLZF),
// except that a length goes on while its bytes are 255, and that the greatest distance is
// followed by two bytes to add to it.
func expandBloscLZ(dst, src []byte) bool {
	const (
		lowBits     = 0x1f
		longLength  = 7
		farDistance = 1 << 13
	)
	c := cursor{rest: src}
	var at uint64
	for len(c.rest) > 0 {
		control := c.uint(1)
		length := control >> 5
		if length == 0 || at == 0 { // the first byte's high bits are a marker
			literals := c.take(control&lowBits + 1)
			copied := copy(dst[at:], literals)
			c.expect(copied == len(literals))
			at += uint64(copied)
			continue
		}
		for more := length == longLength; more; {
			extra := c.uint(1)
			length += extra
			more = extra == 255
		}
		distance := (control&lowBits)<<8 + c.uint(1) + 1
		if distance == farDistance {
			distance += c.uint(1) << 8
			distance += c.uint(1)
		}
		end := at + length + 2
		if distance > at || end > uint64(len(dst)) {
			return false
		}
		for from := at - distance; at < end; { // in pieces, since the copy may overlap its source
			at += uint64(copy(dst[at:end], dst[from:at]))
		}
	}
	return c.err == nil && at == uint64(len(dst))
}

// unshuffleBits is unshuffle with a plane for each bit. Blosc leaves a block as it is unless
// its elements come in whole eights.
func unshuffleBits(dst, src []byte, size int) {
	n := len(src) / size
	if n%8 != 0 {
		copy(dst, src)
		return
	}
	planeSize := n / 8
	for place := range size {
		planes := src[place*n:][:n]
		for i := range planeSize {
			var square uint64
			for bit := range 8 {
				square |= uint64(planes[bit*planeSize+i]) << (8 * bit)
			}
			square = transposeBits(square)
			for element := range 8 {
				dst[(8*i+element)*size+place] = byte(square >> (8 * element))
			}
		}
	}
	copy(dst[n*size:], src[n*size:])
}

// transposeBits transposes 8 × 8 bits, by swapping the off-diagonal quarters of squares of side 2, 4 and 8.
func transposeBits(x uint64) uint64 {
	swap := func(mask uint64, shift int) {
		differ := (x ^ x>>shift) & mask
		x ^= differ | differ<<shift
	}
	swap(0x00aa00aa00aa00aa, 7)
	swap(0x0000cccc0000cccc, 14)
	swap(0x00000000f0f0f0f0, 28)
	return x
}
