package triplet

import (
	"encoding/binary"
	"hash/maphash"
	"strconv"

	"dmkit/internal/base/label"
)

// seenRows remembers row keys, to catch one that comes back.
//
// While the keys are ascending integers it stores only the gaps between them.
// Otherwise it stores 104-bit fingerprints, 15 to 23 bytes a key; the chance of
// a false alarm among 10^10 rows is below 10^-11.
type seenRows struct {
	runs   []byte // finished runs of consecutive keys, as varints: gap, length
	gap    int64  // before the current run
	length int64  // of the current run
	next   int64  // the key that would extend it

	hashed bool
	seeds  [2]maphash.Seed
	shards [256]fingerprints // they grow one by one, so memory never doubles
}

// add remembers key, and reports whether it is new.
func (s *seenRows) add(key string) bool {
	if !s.hashed {
		if n, ok := label.Integer(key); ok && n >= s.next {
			s.addAscending(n)
			return true
		}
		s.hashRuns()
	}
	// Of the 104 bits, 8 pick the shard and 96 are stored.
	a := maphash.String(s.seeds[0], key)
	b := maphash.String(s.seeds[1], key)
	mark := fingerprint{0: uint32(a), 1: uint32(a >> 32), 2: max(uint32(b), 1)}
	return s.shards[b>>56].add(mark)
}

func (s *seenRows) addAscending(key int64) {
	if key > s.next {
		s.closeRun()
		s.gap = key - s.next
	}
	s.length++
	s.next = key + 1
}

func (s *seenRows) closeRun() {
	s.runs = binary.AppendUvarint(s.runs, uint64(s.gap))
	s.runs = binary.AppendUvarint(s.runs, uint64(s.length))
	s.length = 0
}

// hashRuns turns the runs into fingerprints, for good.
func (s *seenRows) hashRuns() {
	s.closeRun()
	s.hashed = true
	s.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	runs := payload{rest: s.runs}
	var key uint64
	for len(runs.rest) > 0 {
		key += runs.uvarint()
		length := runs.uvarint()
		for range length {
			s.add(strconv.FormatUint(key, 10))
			key++
		}
	}
	s.runs = nil
}

// A fingerprint is never all zero, which marks a free slot.
type fingerprint [3]uint32

// fingerprints is a hash set with linear probing. It grows by half when it is four fifths
// full, so a fingerprint of 12 bytes takes from 15 to 22.5.
type fingerprints struct {
	slots []fingerprint
	used  int
}

// add remembers mark, and reports whether it is new.
func (f *fingerprints) add(mark fingerprint) bool {
	if f.used >= len(f.slots)*4/5 {
		f.grow()
	}
	home := int(uint64(mark[0]) * uint64(len(f.slots)) >> 32) // scales 32 bits to any size
	for i := home; ; i++ {
		if i == len(f.slots) {
			i = 0
		}
		switch f.slots[i] {
		case mark:
			return false
		case fingerprint{}:
			f.slots[i] = mark
			f.used++
			return true
		}
	}
}

func (f *fingerprints) grow() {
	const fewestSlots = 8
	old := f.slots
	f.slots = make([]fingerprint, max(fewestSlots, len(old)*3/2))
	f.used = 0
	for _, mark := range old {
		if mark != (fingerprint{}) {
			f.add(mark)
		}
	}
}
