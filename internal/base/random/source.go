// Package random makes the random draws of dmkit. None takes time in proportion to
// a count. A [Source] is started afresh for each row, so that a row's draws do not
// depend on which worker has it or on the rows before it.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// A Source draws for one purpose. It is not safe for concurrent use.
type Source struct {
	*rand.Rand
	pcg    rand.PCG
	prefix []byte // the seed, the purpose and a NUL; Start builds in the room after it

	// Every draw writes to pcg. Sources for several goroutines are made one after the
	// other, and this keeps their states off one cache line.
	_ [128]byte
}

// prefixRoom is the capacity of a prefix, so that Start allocates only for a long key.
const prefixRoom = 256

// New returns a Source that is started for the empty key. Sources of different
// purposes share no draws.
func New(seed int64, purpose string) *Source {
	prefix := binary.LittleEndian.AppendUint64(make([]byte, 0, prefixRoom), uint64(seed))
	prefix = append(prefix, purpose...)
	prefix = append(prefix, 0)
	s := &Source{prefix: prefix}
	s.Rand = rand.New(&s.pcg)
	s.Start("", 0)
	return s
}

// Start makes the next draws depend on the seed, the purpose, key and number alone.
func (s *Source) Start(key string, number int64) {
	identity := binary.LittleEndian.AppendUint64(append(s.prefix, key...), uint64(number))
	sum := sha256.Sum256(identity)
	s.pcg.Seed(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:]))
}

// Bits is Uint64 without the call through an interface.
func (s *Source) Bits() uint64 { return s.pcg.Uint64() }

// Uniform draws from the open interval (0, 1): the midpoint of one of 2^52 equal steps.
func (s *Source) Uniform() float64 { return (float64(int64(s.Bits()>>12)) + 0.5) / (1 << 52) }
