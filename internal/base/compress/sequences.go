package compress

// A sequence copies some literals, and then a match from earlier. Its offset is the
// distance to the match plus offsetBias, or repeatOffset.
type sequence struct{ literals, match, offset token }

const (
	shortestMatch = 3 // that the format can express
	offsetBias    = 3 // the offsets up to this stand for recent distances
	repeatOffset  = 1 // the same distance as last time, if the sequence has literals

	// The numbers of sequences that are written in two bytes.
	fewestSequences = 0x80
	mostSequences   = 0x7eff
)

// A token is a number in three parts, from its low byte up: a symbol for its range, the
// number of extra bits, and those bits, for its place in the range.
type token uint32

const (
	widthShift = 8
	extraShift = 16

	// tokenLimit bounds the numbers that have a token, and so the length of a line.
	tokenLimit = 1 << 10
)

func (t token) symbol() token { return t % symbolLimit }

// The tokens of the numbers, from the tables of RFC 8878.
var (
	literalTokens = tokens(0, append(make([]uint8, 16), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9))
	matchTokens   = tokens(shortestMatch, append(make([]uint8, 32), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9))
	offsetTokens  = tokens(1, []uint8{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
)

// tokens returns the tokens of the numbers from first on, given the number of extra
// bits of each symbol.
func tokens(first int, widths []uint8) [tokenLimit]token {
	var all [tokenLimit]token
	number := first
	for symbol, width := range widths {
		for extra := 0; extra < 1<<width && number < tokenLimit; extra++ {
			all[number] = token(symbol | int(width)<<widthShift | extra<<extraShift)
			number++
		}
	}
	return all
}

// appendSequences appends a block's second section. The decoder reads its bits from the
// end, so the sequences are written from last to first.
func appendSequences(dst []byte, sequences []sequence) []byte {
	var literals, match, offset code
	for i := range sequences {
		s := &sequences[i]
		literals.counts[s.literals.symbol()]++
		match.counts[s.match.symbol()]++
		offset.counts[s.offset.symbol()]++
	}
	const (
		twoByteCount = 0x80
		ownTables    = 0b10_10_10_00 // each of the three codes is described here
	)
	n := len(sequences)
	dst = append(dst, byte(twoByteCount+n>>8), byte(n), ownTables)
	dst = literals.build(dst, n)
	dst = offset.build(dst, n)
	dst = match.build(dst, n)

	var pending bitString
	literalState := uint32(states)
	matchState := uint32(states)
	offsetState := uint32(states)
	for i := n - 1; i >= 0; i-- {
		s := &sequences[i]
		steps := pending
		offsetState, steps = offset.step(offsetState, s.offset, steps)
		matchState, steps = match.step(matchState, s.match, steps)
		literalState, steps = literals.step(literalState, s.literals, steps)
		if i < n-1 { // the decoder takes no step after the last sequence
			pending = steps
		}
		dst, pending = pending.addExtra(s.literals).addExtra(s.match).addExtra(s.offset).flush(dst)
	}

	const endMark = 1
	pending = pending.add(matchState%states, stateBits)
	pending = pending.add(offsetState%states, stateBits)
	pending = pending.add(literalState%states, stateBits)
	return pending.add(endMark, 1).finish(dst)
}
