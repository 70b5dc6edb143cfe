package compress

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
