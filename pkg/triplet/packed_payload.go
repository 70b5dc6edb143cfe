package triplet

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"dmkit/internal/base/label"
)

// A payload is the content of a record, read from front to back. Reading past its end, or
// anything invalid, makes it bad for good, so that one check at the end is enough.
type payload struct {
	rest []byte
	bad  bool
}

// verified returns the payload that raw holds before its checksum, bad if that fails.
func verified(raw []byte) payload {
	body := raw[:len(raw)-checksumSize]
	if crc32.Checksum(body, castagnoli) != binary.LittleEndian.Uint32(raw[len(body):]) {
		return payload{bad: true}
	}
	return payload{rest: body}
}

func (p *payload) fail() {
	p.rest = nil
	p.bad = true
}

// isFullyRead reports whether the payload was read to its end, without a fault.
func (p *payload) isFullyRead() bool { return !p.bad && len(p.rest) == 0 }

func (p *payload) uvarint() uint64 {
	v, n := binary.Uvarint(p.rest)
	if n <= 0 {
		p.fail()
		return 0
	}
	p.rest = p.rest[n:]
	return v
}

// take returns the next n bytes, without copying them.
func (p *payload) take(n uint64) []byte {
	if n > uint64(len(p.rest)) {
		p.fail()
		return nil
	}
	taken := p.rest[:n]
	p.rest = p.rest[n:]
	return taken
}

// appendKey appends the length of key, and then its bytes.
func appendKey(dst []byte, key string) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(key)))
	return append(dst, key...)
}

func (p *payload) key() []byte {
	key := p.take(p.uvarint())
	p.checkKey(key)
	return key
}

func (p *payload) checkKey(key []byte) {
	if label.Check(label.View(key)) != nil {
		p.bad = true
	}
}

// appendName appends a name of a list: the length of the prefix that it shares with the
// one before, in one byte, and then the rest of it as a key.
func appendName(dst []byte, name, before string) []byte {
	longest := min(len(name), len(before), math.MaxUint8)
	shared := 0
	for shared < longest && name[shared] == before[shared] {
		shared++
	}
	dst = append(dst, byte(shared))
	return appendKey(dst, name[shared:])
}

// name reads the next name of a list, into the buffer of the one before.
func (p *payload) name(before []byte) []byte {
	shared := p.take(1)
	if shared == nil || int(shared[0]) > len(before) {
		p.bad = true
		return nil
	}
	name := before[:shared[0]]
	name = append(name, p.take(p.uvarint())...)
	p.checkKey(name)
	return name
}

func appendAxis(dst []byte, axis *Axis) []byte {
	if axis == nil {
		return append(dst, undeclaredAxis)
	}
	if axis.Names == nil {
		dst = append(dst, numberedAxis)
		return binary.AppendUvarint(dst, uint64(axis.Size))
	}
	dst = append(dst, namedAxis)
	dst = binary.AppendUvarint(dst, uint64(len(axis.Names)))
	before := ""
	for _, name := range axis.Names {
		dst = appendName(dst, name, before)
		before = name
	}
	return dst
}

func (p *payload) axis() *Axis {
	kind := p.uvarint()
	switch kind {
	case undeclaredAxis:
		return nil
	case numberedAxis:
		return &Axis{Size: int64(p.uvarint() & math.MaxInt64)}
	case namedAxis:
		return Named(p.names())
	default:
		p.bad = true
		return nil
	}
}

// names reads a counted list. The count is not trusted to size anything.
func (p *payload) names() []string {
	count := p.uvarint()
	names := []string{}
	var name []byte
	for uint64(len(names)) < count && !p.bad {
		name = p.name(name)
		names = append(names, string(name))
	}
	return names
}
