// Package label numbers text keys in order of arrival, compactly enough for
// tens of millions of them. It also says what a valid key is, and how keys are ordered.
//
// A [Dict] grows, and a [List] is a snapshot of it that any goroutine reads without a
// lock. The two share their memory. That is safe because a Dict only appends, fills free
// slots atomically, or moves to a new table, and because a List takes any number past its
// own length for absent.
package label

import (
	"sync/atomic"
	"unsafe"
)

// A span packs a key's length, whether it needs quotes, and its offset in the text,
// from the low end up.
const (
	lengthMask  = 1<<13 - 1
	quotedBit   = 1 << 13
	offsetShift = 14
)

// A slot of the hash table packs a key's number plus one and, above it, the key's hash.
// It is 0 when free.
const hashShift = 32

// Stride is the multiple to which keys are padded, with at least one zero, so
// that they can be compared and copied by whole words.
const Stride = 16

// A List is an unchanging numbered list of distinct keys. It is safe for
// concurrent use, also while the Dict that it came from grows.
type List struct {
	spans []uint64        // by number
	text  []byte          // the padded keys; no byte of it ever changes
	slots []atomic.Uint64 // a hash table with linear probing; a power of two in size, and never full
	ints  []atomic.Uint32 // by value, the number plus one of every integer key below its length
}

// Len returns the number of keys.
func (l *List) Len() int { return len(l.spans) }

// Key returns the key numbered id. It shares the memory of l.
func (l *List) Key(id uint32) string {
	span := l.spans[id]
	return unsafe.String(&l.text[span>>offsetShift], span&lengthMask)
}

// Find returns the number of key.
func (l *List) Find(key string) (id uint32, ok bool) {
	n, isInteger := Integer(key)
	if isInteger && n < int64(len(l.ints)) {
		id = l.ints[n].Load() - 1 // a 0 wraps around, to past any length
		return id, uint64(id) < uint64(len(l.spans))
	}
	return l.find(key, hash(key))
}

// find looks for key, whose hash is h, in the hash table.
func (l *List) find(key string, h uint32) (id uint32, ok bool) {
	for at := h; ; at++ {
		id, at, ok = l.probe(h, at)
		if !ok || l.Key(id) == key {
			return id, ok
		}
	}
}

// probe finds the first key with hash h in the slots from at on, and returns its number and
// its place. It must stay small enough to inline into Scan.
func (l *List) probe(h, at uint32) (id, place uint32, ok bool) {
	for ; len(l.slots) > 0; at++ {
		slot := l.slots[at&uint32(len(l.slots)-1)].Load()
		id = uint32(slot) - 1
		if uint64(id) >= uint64(len(l.spans)) { // free, or was when this List was taken
			break
		}
		if uint32(slot>>hashShift) == h {
			return id, at, true
		}
	}
	return 0, 0, false
}

// Padded returns the stored text from a key on, which is only to read, and the key's
// length. For a key that [NeedsQuotes], the length is given as more than MaxKey.
func Padded(l *List, id uint32) (text []byte, length int) {
	span := l.spans[id]
	return l.text[span>>offsetShift:], int(span & (lengthMask | quotedBit))
}

// Ints returns a table from the value of a small integer key to its number plus
// one. A zero, or a value past the table, says nothing: ask Scan or Find. The table is
// shared with the Dict, so it may also give numbers from l.Len() on, which l lacks.
func Ints(l *List) []atomic.Uint32 { return l.ints }

// Keys returns the keys of l from the given number on.
func Keys(l *List, from int) []string {
	keys := make([]string, l.Len()-from)
	for i := range keys {
		keys[i] = l.Key(uint32(from + i))
	}
	return keys
}
