package triplet

import (
	"encoding/binary"
	"hash/crc32"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
)

// The packed stream, which docs/formats.md gives byte by byte, is a magic number
// and then records: kind, length, a checksum of both, payload, its checksum.
const (
	packedVersion = 1

	versionRecord = 'V'
	shapeRecord   = 'S'
	columnsRecord = 'C'
	blockRecord   = 'B'
	endRecord     = 'E'

	recordHeadSize = 1 + 8 + 4
	checksumSize   = 4
)

// The ways that a block stores its values.
const (
	wholeValues = iota
	float32Values
	float64Values
)

// The ways that a shape record stores an axis.
const (
	undeclaredAxis = iota
	numberedAxis
	namedAxis
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// headChecksum covers a record's kind and length, and its number in the stream,
// so that a record that is lost or moved does not pass.
func headChecksum(head []byte, number uint32) uint32 {
	return crc32.Checksum(head[:9], castagnoli) ^ number
}

// A codebook gives columns their codes, the same way in reader and writer. A small
// integer key is its own code, so that ascending columns have small differences;
// the others count up from namedCodes.
type codebook struct{ named uint32 }

const namedCodes = 1 << 20

func (c *codebook) next(key string) uint32 {
	if n, ok := label.Integer(key); ok && n < namedCodes {
		return uint32(n)
	}
	c.named++
	return namedCodes + c.named - 1
}

// A payload is read from front to back. Reading past its end makes it bad.
type payload struct {
	rest []byte
	bad  bool
}

func (p *payload) uvarint() uint64 {
	v, n := binary.Uvarint(p.rest)
	if n <= 0 {
		p.rest, p.bad = nil, true
		return 0
	}
	p.rest = p.rest[n:]
	return v
}

func (p *payload) take(n uint64) []byte {
	if n > uint64(len(p.rest)) {
		p.rest, p.bad = nil, true
		return nil
	}
	taken := p.rest[:n]
	p.rest = p.rest[n:]
	return taken
}

func (p *payload) key() []byte {
	key := p.take(p.uvarint())
	p.bad = p.bad || label.Check(label.View(key)) != nil
	return key
}

func appendKey(dst []byte, key string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(key))), key...)
}

// In a list, a name is the length of the prefix that it shares with the one before,
// in one byte, and then the rest of it with its length.
func appendName(dst []byte, name, before string) []byte {
	shared := 0
	for shared < min(len(name), len(before), 255) && name[shared] == before[shared] {
		shared++
	}
	return appendKey(append(dst, byte(shared)), name[shared:])
}

// name reads the next name of a list over the one before.
func (p *payload) name(before []byte) []byte {
	if shared := p.take(1); shared != nil && int(shared[0]) <= len(before) {
		name := before[:shared[0]]
		name = append(name, p.take(p.uvarint())...)
		p.bad = p.bad || label.Check(label.View(name)) != nil
		return name
	}
	p.bad = true
	return nil
}

// Integers are packed in groups: a byte that gives the width, then that many bits
// for each, lowest first.
const (
	groupSize = 32
	maxWidth  = 56
	groupRoom = 256 + 8 // bytes that packing or unpacking a group may touch
)

type group [groupSize]uint64

func (g *group) appendTo(dst []byte, width uint) []byte {
	dst = append(buffer.Grow(dst, 1+groupRoom), byte(width))
	out := (*[groupRoom]byte)(dst[len(dst) : len(dst)+groupRoom])
	var pending uint64
	var filled, at uint
	put := func(v uint64, width uint) {
		pending |= v << (filled & 63)
		binary.LittleEndian.PutUint64(out[at&255:], pending)
		filled += width
		at += filled >> 3
		pending >>= filled &^ 7 & 63
		filled &= 7
	}
	if width <= maxWidth/4 {
		for i := 0; i < groupSize; i += 4 {
			put(g[i]|g[i+1]<<(width&63)|g[i+2]<<(2*width&63)|g[i+3]<<(3*width&63), 4*width)
		}
	} else {
		for _, v := range g {
			put(v, width)
		}
	}
	return dst[:len(dst)+int(width)*groupSize/8]
}

// unpack reads the next group. groupRoom bytes must be readable past the payload.
func (p *payload) unpack(g *group) {
	if len(p.rest) == 0 || p.rest[0] > maxWidth || len(p.rest) <= int(p.rest[0])*groupSize/8 {
		p.rest, p.bad = nil, true
		clear(g[:])
		return
	}
	width := uint(p.rest[0])
	in := (*[groupRoom]byte)(p.rest[1 : 1+groupRoom])
	p.rest = p.rest[1+width*groupSize/8:]
	mask := uint64(1)<<(width&63) - 1
	bitsAt := func(i uint) uint64 { return load(in[i*width>>3&255:]) >> (i * width & 7) }
	if width <= maxWidth/4 {
		for i := uint(0); i < groupSize; i += 4 {
			four := bitsAt(i)
			g[i&28], g[i&28+1], g[i&28+2], g[i&28+3] = four&mask, four>>(width&63)&mask, four>>(2*width&63)&mask, four>>(3*width&63)&mask
		}
		return
	}
	for i := range uint(groupSize) {
		g[i] = bitsAt(i) & mask
	}
}
