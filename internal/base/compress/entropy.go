package compress

import (
	"math/bits"
	"slices"
)

const (
	symbolLimit = 64
	stateBits   = 8
	states      = 1 << stateBits
)

// A code is a finite state entropy table (RFC 8878, section 4.1). Its states run from
// `states` to twice that, and each symbol has a share of them.
type code struct {
	counts  [symbolLimit]int
	symbols [symbolLimit]struct {
		// To write a symbol, shed (state+shed)>>16 bits, which brings the state to
		// between its share and twice that. Adding start gives the place in next.
		shed, start uint32
	}
	next [states]uint32
}

// build makes the table for the counts, and describes it to the decoder.
func (c *code) build(dst []byte, total int) []byte {
	// Every symbol up to the last one used gets a state, and there must be two.
	n := symbolLimit
	for n > 2 && c.counts[n-1] == 0 {
		n--
	}
	shares, spare := c.counts[:n], states
	for symbol, count := range shares {
		shares[symbol] = 1 + count*(states-n)/total
		spare -= shares[symbol]
	}
	shares[slices.Index(shares, slices.Max(shares))] += spare

	pending := bitString{stateBits - 5, 4}
	var owners [states]uint8
	var places [symbolLimit]int
	given := 0
	for symbol, share := range shares {
		dst, pending = pending.addAtMost(share+1, states-given+1).flush(dst)
		most := stateBits + 1 - bits.Len(uint(share))
		c.symbols[symbol].shed, c.symbols[symbol].start = uint32(most<<16-share<<most), uint32(given-share)
		for places[symbol] = given; given < places[symbol]+share; given++ {
			owners[given*(states/2+states/8+3)%states] = uint8(symbol)
		}
	}
	for i, symbol := range owners {
		c.next[places[symbol]] = uint32(states + i)
		places[symbol]++
	}
	return pending.finish(dst)
}

// step returns the state that comes before, and adds the bits that lead on from it.
func (c *code) step(state uint32, t token, pending bitString) (uint32, bitString) {
	s := &c.symbols[t.symbol()]
	width := (state + s.shed) >> 16 % 32
	return c.next[(state>>width+s.start)%states], pending.add(state&(1<<width-1), width)
}
