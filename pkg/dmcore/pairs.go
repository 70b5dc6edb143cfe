package dmcore

import (
	"dmkit/internal/base/buffer"
)

// pairs counts (column, value) pairs. It lists them as they come, and sorts and
// joins the list whenever that has doubled, which misses the cache less than a map.
type pairs struct {
	list, spare []pair
	compacted   int
}

type pair struct {
	bin
	col uint32
}

func (p *pairs) add(col uint32, b bin) {
	if p.list = append(buffer.Grow(p.list, 1), pair{b, col}); len(p.list) >= 2*p.compacted+1<<14 {
		p.compact()
	}
}

// compact leaves the list in ascending order of column and value, without repeats.
func (p *pairs) compact() {
	p.list, p.spare = buffer.RadixSort(p.list, p.spare, func(e *pair) uint64 { return uint64(e.value) })
	p.list, p.spare = buffer.RadixSort(p.list, p.spare, func(e *pair) uint64 { return uint64(e.col) })
	joined := p.list[:0]
	for _, e := range p.list {
		if last := len(joined) - 1; last >= 0 && joined[last].col == e.col && joined[last].value == e.value {
			joined[last].times += e.times
		} else {
			joined = append(joined, e)
		}
	}
	p.list, p.compacted = joined, len(joined)
}
