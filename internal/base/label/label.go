// Package label numbers text keys in order of arrival, compactly enough for
// tens of millions of them.
package label

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"

	"dmkit/internal/base/buffer"
)

// MaxKey is the length of the longest key, in bytes.
const MaxKey = 4096

// A span packs a key's offset in the text, its length, and whether it needs quotes.
const (
	lengthMask  = 1<<13 - 1
	quotedBit   = 1 << 13
	offsetShift = 14
)

// Stride is the multiple to which keys are padded, with at least one zero, so
// that they can be compared and copied by whole words.
const Stride = 16

// A List is an unchanging numbered list of distinct keys. It is safe for
// concurrent use, also while the Dict that it came from grows.
type List struct {
	spans []uint64
	text  []byte
	slots []atomic.Uint64 // open addressing: the hash in the high half, id+1 in the low; 0 when free
	ints  []atomic.Uint32 // id+1 of small integer keys, by their value
}

// Len returns the number of keys.
func (l *List) Len() int { return len(l.spans) }

// Key returns the key numbered id.
func (l *List) Key(id uint32) string {
	span := l.spans[id]
	return unsafe.String(&l.text[span>>offsetShift], span&lengthMask) // text is append-only
}

// Find returns the number of key.
func (l *List) Find(key string) (id uint32, ok bool) {
	if n, ok := Integer(key); ok && n < int64(len(l.ints)) {
		id = l.ints[n].Load() - 1
		return id, uint64(id) < uint64(len(l.spans))
	}
	return l.find(key, hash(key))
}

func (l *List) find(key string, h uint32) (id uint32, ok bool) {
	for at := h; ; at++ {
		if id, at, ok = l.probe(h, at); !ok || l.Key(id) == key {
			return id, ok
		}
	}
}

// probe finds the first key with hash h in the slots from at on.
func (l *List) probe(h, at uint32) (id, found uint32, ok bool) {
	for ; len(l.slots) > 0; at++ {
		slot := l.slots[at&uint32(len(l.slots)-1)].Load()
		if id = uint32(slot) - 1; uint64(id) >= uint64(len(l.spans)) { // free, or filled after this List was taken
			break
		}
		if uint32(slot>>32) == h {
			return id, at, true
		}
	}
	return 0, 0, false
}

// Padded returns the stored form of a key, and its length. For a key that
// [NeedsQuotes], the length is given as more than MaxKey.
func Padded(l *List, id uint32) (text []byte, length int) {
	span := l.spans[id]
	return l.text[span>>offsetShift:], int(span & (lengthMask | quotedBit))
}

// Ints returns a table from the value of a small integer key to its number plus
// one. A zero, or a value past the table, says nothing: ask Scan or Find.
func Ints(l *List) []atomic.Uint32 { return l.ints }

// NeedsQuotes reports whether key would be read as something else if it were
// written bare in a table.
func NeedsQuotes(key string) bool {
	return key == "" || key[0] == '"' || key[0] == ' ' || key[len(key)-1] == ' '
}

// Scan looks up the key that starts text and ends before the first sep, without
// copying it. It finds only keys that need no quotes. Seven readable bytes must
// follow that sep.
func Scan(l *List, text []byte, sep byte) (id uint32, length int, ok bool) {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	var h, tail uint64
	for ; ; length += 8 {
		if length > MaxKey || length+8 > len(text) {
			return 0, 0, false
		}
		word := binary.LittleEndian.Uint64(text[length:])
		x := word ^ ones*uint64(sep)
		if found := (x - ones) &^ x & highs; found != 0 {
			n := bits.TrailingZeros64(found) / 8
			tail = word & (1<<(8*n&63) - 1)
			length += n
			break
		}
		h = mix(h, word)
	}
	whole, sum := length&^7, uint32(mix(h, tail))
probing:
	for at := sum; ; at++ {
		if id, at, ok = l.probe(sum, at); !ok {
			return 0, 0, false
		}
		span := l.spans[id]
		if span&(lengthMask|quotedBit) != uint64(length) {
			continue
		}
		stored := l.text[span>>offsetShift:]
		for i := 0; i < whole; i += 8 {
			if binary.LittleEndian.Uint64(stored[i:]) != binary.LittleEndian.Uint64(text[i:]) {
				continue probing
			}
		}
		if binary.LittleEndian.Uint64(stored[whole:]) == tail {
			return id, length, true
		}
	}
}

func mix(h, word uint64) uint64 {
	hi, lo := bits.Mul64(h^word^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

// hash mixes the whole words of key and then its zero-padded tail, as Scan does.
func hash(key string) uint32 {
	var h uint64
	for ; len(key) >= 8; key = key[8:] {
		h = mix(h, binary.LittleEndian.Uint64([]byte(key[:8])))
	}
	var tail uint64
	for i := range len(key) {
		tail |= uint64(key[i]) << (8 * i & 63)
	}
	return uint32(mix(h, tail))
}

// A Dict is a growing List. One goroutine at a time may call Add, while any
// number call List. The zero value is empty.
type Dict struct {
	mu   sync.Mutex
	list List
}

// Of returns the List of the distinct keys.
func Of(keys ...string) *List {
	var d Dict
	for _, key := range keys {
		d.Add(key)
	}
	return d.List()
}

// List returns the keys added so far.
func (d *Dict) List() *List {
	d.mu.Lock()
	defer d.mu.Unlock()
	list := d.list
	return &list
}

// Len returns the number of keys. Only the goroutine that adds may call it.
func (d *Dict) Len() int { return d.list.Len() }

// Add returns the number of key, and whether it is new. It copies key, which
// must be no longer than MaxKey.
func (d *Dict) Add(key string) (id uint32, added bool) {
	l, h := &d.list, hash(key)
	if id, ok := l.find(key, h); ok {
		return id, false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	id = uint32(len(l.spans))
	span := uint64(len(l.text))<<offsetShift | uint64(len(key))
	if NeedsQuotes(key) {
		span |= quotedBit
	}
	var padding [Stride]byte
	l.spans = append(buffer.Grow(l.spans, 1), span)
	l.text = append(append(buffer.Grow(l.text, len(key)+Stride), key...), padding[len(key)%Stride:]...)

	if old := l.slots; len(l.spans) > len(old)/8*5 {
		l.slots = make([]atomic.Uint64, max(64, 2*len(old)))
		for i := range old {
			if slot := old[i].Load(); slot != 0 {
				l.place(slot)
			}
		}
	}
	l.place(uint64(h)<<32 | uint64(id+1))
	l.placeInteger(id)
	return id, true
}

// placeInteger enters an integer key in the direct table, which grows only while
// it is small or well used.
func (l *List) placeInteger(id uint32) {
	n, ok := Integer(l.Key(id))
	switch {
	case !ok:
	case n < int64(len(l.ints)):
		l.ints[n].Store(id + 1)
	case n < max(1<<20, 8*int64(len(l.spans))):
		l.ints = make([]atomic.Uint32, 1<<bits.Len64(uint64(n)))
		for old := range id + 1 {
			if n, ok := Integer(l.Key(old)); ok && n < int64(len(l.ints)) {
				l.ints[n].Store(old + 1)
			}
		}
	}
}

func (l *List) place(slot uint64) {
	for at := slot >> 32; ; at++ {
		if free := &l.slots[at&uint64(len(l.slots)-1)]; free.Load() == 0 {
			free.Store(slot)
			return
		}
	}
}

// Key is List().Key for the goroutine that adds.
func (d *Dict) Key(id uint32) string { return d.list.Key(id) }

// Keys returns the keys of l from the given number on.
func Keys(l *List, from int) []string {
	keys := make([]string, l.Len()-from)
	for i := range keys {
		keys[i] = l.Key(uint32(from + i))
	}
	return keys
}

// Find is List().Find for the goroutine that adds.
func (d *Dict) Find(key string) (id uint32, ok bool) { return d.list.Find(key) }
