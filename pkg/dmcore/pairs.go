package dmcore

import "dmkit/internal/base/buffer"

// pairs counts (column, value) pairs. It lists them as they come, and sorts and
// joins the list whenever that has doubled, which misses the cache less than a map.
type pairs struct {
	list      []pair
	spare     []pair // for the sort
	compacted int    // the length of list after the last compact
}

type pair struct {
	bin
	col uint32
}

// minNewPairs keeps a short list from being sorted every few pairs.
const minNewPairs = 1 << 14

func (p *pairs) add(col uint32, b bin) {
	p.list = append(buffer.Grow(p.list, 1), pair{b, col})
	if len(p.list) >= 2*p.compacted+minNewPairs {
		p.compact()
	}
}

// compact leaves the list in ascending order of column and value, without repeats.
func (p *pairs) compact() {
	// The sort is stable, so the minor key goes first.
	p.list, p.spare = buffer.RadixSort(p.list, p.spare, func(e *pair) uint64 { return uint64(e.value) })
	p.list, p.spare = buffer.RadixSort(p.list, p.spare, func(e *pair) uint64 { return uint64(e.col) })
	joined := p.list[:0]
	for _, e := range p.list {
		last := len(joined) - 1
		if last >= 0 && joined[last].col == e.col && joined[last].value == e.value {
			joined[last].times += e.times
		} else {
			joined = append(joined, e)
		}
	}
	p.list = joined
	p.compacted = len(joined)
}
