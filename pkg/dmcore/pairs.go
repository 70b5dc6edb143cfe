package dmcore

import "dmkit/internal/room"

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
	if p.list = append(room.For(p.list, 1), pair{b, col}); len(p.list) >= 2*p.compacted+1<<14 {
		p.compact()
	}
}

// compact leaves the list in ascending order of column and value, without repeats.
func (p *pairs) compact() {
	var values, cols uint64
	for _, e := range p.list {
		values, cols = values|uint64(e.value), cols|uint64(e.col)
	}
	for shift := 0; values>>shift > 0; shift += radixBits {
		p.sortBy(func(e *pair) uint64 { return uint64(e.value) >> shift })
	}
	for shift := 0; cols>>shift > 0; shift += radixBits {
		p.sortBy(func(e *pair) uint64 { return uint64(e.col) >> shift })
	}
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

const radixBits = 11

// sortBy is one stable pass of a radix sort, on the low bits of digit.
func (p *pairs) sortBy(digit func(*pair) uint64) {
	var next [1 << radixBits]int
	for i := range p.list {
		next[digit(&p.list[i])%(1<<radixBits)]++
	}
	start := 0
	for d, n := range next {
		next[d], start = start, start+n
	}
	sorted := room.Resize(p.spare, len(p.list))
	for i := range p.list {
		d := digit(&p.list[i]) % (1 << radixBits)
		sorted[next[d]] = p.list[i]
		next[d]++
	}
	p.list, p.spare = sorted, p.list
}
