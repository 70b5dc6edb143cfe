package compress

import (
	"math/bits"
	"slices"
)

const (
	// symbolLimit is a power of two above the symbols of all three kinds of token.
	symbolLimit = 64

	// stateBits is the format's Accuracy_Log: the most that it allows for offsets.
	stateBits = 8
	states    = 1 << stateBits

	// The format deals the states out to the symbols in steps of this size.
	spreadStep = states/2 + states/8 + 3
)

// A code is a finite state entropy table (RFC 8878, section 4.1). Its states run from
// `states` to twice that, and each symbol has a share of them.
type code struct {
	counts  [symbolLimit]int // of the symbols to be written; build overwrites them
	symbols [symbolLimit]transition
	next    [states]uint32 // the states, grouped by the symbol that has them
}

// A transition says how a symbol changes the state. Writing the symbol drops the low
// (state+deltaBits)>>16 bits of the state, which brings it to between the symbol's share
// and twice that. Adding deltaIndex gives the place of the new state in code.next.
type transition struct{ deltaBits, deltaIndex uint32 }

// build makes the table for the counts, which add up to total. It appends the
// description from which the decoder makes the same table.
func (c *code) build(dst []byte, total int) []byte {
	shares := c.normalize(total)
	c.fill(shares)
	return describe(dst, shares)
}

// normalize turns the counts into shares that add up to the number of states.
func (c *code) normalize(total int) (shares []int) {
	// Every symbol up to the last one used gets a state, and there must be two.
	n := symbolLimit
	for n > 2 && c.counts[n-1] == 0 {
		n--
	}
	shares = c.counts[:n]
	spare := states
	for symbol, count := range shares {
		shares[symbol] = 1 + count*(states-n)/total
		spare -= shares[symbol]
	}
	commonest := slices.Index(shares, slices.Max(shares))
	shares[commonest] += spare
	return shares
}

// fill sets the transitions and the states that they lead to.
func (c *code) fill(shares []int) {
	var owners [states]uint8    // the symbol of each state
	var places [symbolLimit]int // where in c.next a symbol's next state goes
	given := 0
	for symbol, share := range shares {
		mostBits := stateBits + 1 - bits.Len(uint(share))
		c.symbols[symbol] = transition{
			deltaBits:  uint32(mostBits<<16 - share<<mostBits),
			deltaIndex: uint32(given - share),
		}
		places[symbol] = given
		for range share {
			owners[given*spreadStep%states] = uint8(symbol)
			given++
		}
	}
	for i, symbol := range owners {
		c.next[places[symbol]] = uint32(states + i)
		places[symbol]++
	}
}

// describe appends the accuracy, and then each share plus one.
func describe(dst []byte, shares []int) []byte {
	const leastStateBits = 5 // the accuracy is written as its excess over this
	pending := bitString{bits: stateBits - leastStateBits, count: 4}
	left := states
	for _, share := range shares {
		dst, pending = pending.addAtMost(share+1, left+1).flush(dst)
		left -= share
	}
	return pending.finish(dst)
}

// step returns the state that comes before, and adds the bits that lead on from it.
// It must stay small enough to inline. The remainders change no value: they spare the
// compiler's tests of the shift and of the index.
func (c *code) step(state uint32, t token, pending bitString) (uint32, bitString) {
	s := &c.symbols[t.symbol()]
	width := (state + s.deltaBits) >> 16 % 32
	return c.next[(state>>width+s.deltaIndex)%states], pending.add(state&(1<<width-1), width)
}
