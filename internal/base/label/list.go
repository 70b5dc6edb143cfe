// Package label numbers text keys in order of arrival, compactly enough for
// tens of millions of them.
package label

import (
	"sync/atomic"
	"unsafe"
)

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

// Keys returns the keys of l from the given number on.
func Keys(l *List, from int) []string {
	keys := make([]string, l.Len()-from)
	for i := range keys {
		keys[i] = l.Key(uint32(from + i))
	}
	return keys
}
