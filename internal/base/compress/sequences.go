package compress

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A sequence copies some literals, and then a match from earlier. Its offset
// is the distance plus 3, or 1 for the same distance as last time.
type sequence struct{ literals, match, offset token }

// A token is a number in three parts, from its low byte up: a symbol for its range, the
// number of extra bits, and those bits, for its place in the range.
type token uint32

func (t token) symbol() token { return t % symbolLimit }

const (
	tokenLimit = 1 << 10

	// The numbers of sequences that are written in two bytes.
	fewestSequences, mostSequences = 0x80, 0x7eff
)

// The tokens of the numbers, from the tables of RFC 8878.
var (
	literalTokens = tokens(0, append(make([]uint8, 16), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9))
	matchTokens   = tokens(3, append(make([]uint8, 32), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9))
	offsetTokens  = tokens(1, []uint8{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
)

func tokens(v int, widths []uint8) (all [tokenLimit]token) {
	for symbol, width := range widths {
		for extra := 0; extra < 1<<width && v < tokenLimit; extra, v = extra+1, v+1 {
			all[v] = token(symbol | int(width)<<8 | extra<<16)
		}
	}
	return all
}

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

// appendSequences appends a block's second section. The decoder reads its bits from the end.
func appendSequences(dst []byte, sequences []sequence) []byte {
	var literals, match, offset code
	for i := range sequences {
		s := &sequences[i]
		literals.counts[s.literals.symbol()]++
		match.counts[s.match.symbol()]++
		offset.counts[s.offset.symbol()]++
	}
	const ownTables = 0b10_10_10_00
	n := len(sequences)
	dst = append(dst, byte(0x80+n>>8), byte(n), ownTables)
	dst = match.build(offset.build(literals.build(dst, n), n), n)

	var pending bitString
	l, m, o := uint32(states), uint32(states), uint32(states)
	for i := n - 1; i >= 0; i-- {
		s, steps := &sequences[i], pending
		o, steps = offset.step(o, s.offset, steps)
		m, steps = match.step(m, s.match, steps)
		l, steps = literals.step(l, s.literals, steps)
		if i < n-1 {
			pending = steps
		}
		dst, pending = pending.addExtra(s.literals).addExtra(s.match).addExtra(s.offset).flush(dst)
	}
	const endMark = 1
	return pending.add(m%states, stateBits).add(o%states, stateBits).add(l%states, stateBits).add(endMark, 1).finish(dst)
}

// A bitString holds up to 63 bits, the lowest first.
type bitString struct {
	bits  uint64
	count uint32
}

func (b bitString) add(v, width uint32) bitString {
	return bitString{b.bits | uint64(v)<<(b.count%64), b.count + width}
}

func (b bitString) addExtra(t token) bitString { return b.add(uint32(t>>16), uint32(uint8(t>>8))) }

// addAtMost spends the codes that are left over above most on one bit less for small values.
func (b bitString) addAtMost(v, most int) bitString {
	width := bits.Len(uint(most))
	switch small := 1<<width - 1 - most; {
	case v < small:
		width--
	case v >= 1<<(width-1):
		v += small
	}
	return b.add(uint32(v), uint32(width))
}

// flush appends the whole bytes, and returns the rest.
func (b bitString) flush(dst []byte) ([]byte, bitString) {
	return binary.LittleEndian.AppendUint64(dst, b.bits)[:len(dst)+int(b.count/8)], bitString{b.bits >> (b.count & 56), b.count % 8}
}

// finish appends all, with zeros up to a whole byte.
func (b bitString) finish(dst []byte) []byte { return appendUint(dst, int(b.count+7)/8, b.bits) }
