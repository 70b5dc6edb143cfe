package label

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"dmkit/internal/base/buffer"
)

const (
	// The hash table starts with fewestSlots, and doubles when more than fullEighths
	// eighths of them are in use.
	fewestSlots = 64
	fullEighths = 5

	// The table of integers grows to take in a value below smallInteger, or below
	// integersPerKey times the number of keys. So a few large values cost no memory.
	smallInteger   = 1 << 20
	integersPerKey = 8
)

// A Dict is a growing List. One goroutine at a time may call Add, while any
// number call List. The zero value is empty.
type Dict struct {
	mu   sync.Mutex // held to change list, and by other goroutines to copy it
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

// List returns the keys added so far, in constant time.
func (d *Dict) List() *List {
	d.mu.Lock()
	defer d.mu.Unlock()
	list := d.list
	return &list
}

// Len is List().Len for the goroutine that adds.
func (d *Dict) Len() int { return d.list.Len() }

// Key is List().Key for the goroutine that adds.
func (d *Dict) Key(id uint32) string { return d.list.Key(id) }

// Find is List().Find for the goroutine that adds.
func (d *Dict) Find(key string) (id uint32, ok bool) { return d.list.Find(key) }

// Add returns the number of key, and whether it is new. It copies key, which
// must be no longer than MaxKey.
func (d *Dict) Add(key string) (id uint32, added bool) {
	l := &d.list
	h := hash(key)
	id, known := l.find(key, h)
	if known {
		return id, false
	}

	d.mu.Lock()
	defer d.mu.Unlock()
	id = uint32(len(l.spans))
	l.appendKey(key)
	if len(l.spans) > len(l.slots)/8*fullEighths {
		l.growSlots()
	}
	l.place(uint64(h)<<hashShift | uint64(id+1))
	l.placeInteger(id)
	return id, true
}

// appendKey stores the text and the span of a new key.
func (l *List) appendKey(key string) {
	span := uint64(len(l.text))<<offsetShift | uint64(len(key))
	if NeedsQuotes(key) {
		span |= quotedBit
	}
	l.spans = append(buffer.Grow(l.spans, 1), span)

	var padding [Stride]byte
	l.text = buffer.Grow(l.text, len(key)+Stride)
	l.text = append(l.text, key...)
	l.text = append(l.text, padding[len(key)%Stride:]...)
}

// growSlots moves to a hash table of twice the size. Earlier Lists keep the old one.
func (l *List) growSlots() {
	old := l.slots
	l.slots = make([]atomic.Uint64, max(fewestSlots, 2*len(old)))
	for i := range old {
		slot := old[i].Load()
		if slot != 0 {
			l.place(slot)
		}
	}
}

// place stores slot in the first free place from the one that its hash names.
func (l *List) place(slot uint64) {
	for at := slot >> hashShift; ; at++ {
		entry := &l.slots[at&uint64(len(l.slots)-1)]
		if entry.Load() == 0 {
			entry.Store(slot)
			return
		}
	}
}

// placeInteger enters the newest key in the table of integers, if it belongs there.
func (l *List) placeInteger(id uint32) {
	n, ok := Integer(l.Key(id))
	if !ok {
		return
	}
	switch {
	case n < int64(len(l.ints)):
		l.ints[n].Store(id + 1)
	case n < max(smallInteger, integersPerKey*int64(len(l.spans))):
		l.rebuildIntegers(1 << bits.Len64(uint64(n)))
	}
}

// rebuildIntegers makes a table of all integer keys below size, which includes those that
// were too large when they came. Earlier Lists keep the old table.
func (l *List) rebuildIntegers(size int) {
	l.ints = make([]atomic.Uint32, size)
	for id := range uint32(len(l.spans)) {
		n, ok := Integer(l.Key(id))
		if ok && n < int64(size) {
			l.ints[n].Store(id + 1)
		}
	}
}
