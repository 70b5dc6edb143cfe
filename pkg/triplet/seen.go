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
	runs      []byte // finished runs of consecutive keys, as varints: gap, length
	gap, size int64  // the current run
	next      int64  // the key that would extend it

	hashed bool
	seeds  [2]maphash.Seed
	shards [256]fingerprints // they grow one by one, so memory never doubles
}

// add reports whether key is new.
func (s *seenRows) add(key string) bool {
	if !s.hashed {
		if n, ok := label.Integer(key); ok && n >= s.next {
			if n > s.next {
				s.closeRun()
				s.gap = n - s.next
			}
			s.size, s.next = s.size+1, n+1
			return true
		}
		s.hashRuns()
	}
	a, b := maphash.String(s.seeds[0], key), maphash.String(s.seeds[1], key)
	return s.shards[b>>56].add(fingerprint{uint32(a), uint32(a >> 32), max(uint32(b), 1)})
}

func (s *seenRows) closeRun() {
	s.runs = binary.AppendUvarint(binary.AppendUvarint(s.runs, uint64(s.gap)), uint64(s.size))
	s.size = 0
}

func (s *seenRows) hashRuns() {
	s.closeRun()
	s.hashed, s.seeds = true, [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	var key uint64
	for runs := (payload{rest: s.runs}); len(runs.rest) > 0; {
		key += runs.uvarint()
		for range runs.uvarint() {
			s.add(strconv.FormatUint(key, 10))
			key++
		}
	}
	s.runs = nil
}

type fingerprint [3]uint32 // never all zero

type fingerprints struct {
	slots []fingerprint
	used  int
}

func (f *fingerprints) add(mark fingerprint) bool {
	if f.used >= len(f.slots)*4/5 {
		old := f.slots
		f.slots, f.used = make([]fingerprint, max(8, len(old)*3/2)), 0
		for _, mark := range old {
			if mark != (fingerprint{}) {
				f.add(mark)
			}
		}
	}
	for i := int(uint64(mark[0]) * uint64(len(f.slots)) >> 32); ; i++ {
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
