package label

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"dmkit/internal/base/buffer"
)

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

// Find is List().Find for the goroutine that adds.
func (d *Dict) Find(key string) (id uint32, ok bool) { return d.list.Find(key) }
