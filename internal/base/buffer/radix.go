package buffer

// Each pass of the sort orders by one digit of the keys, the lowest first.
const (
	digitBits = 11
	radix     = 1 << digitBits
)

// RadixSort sorts list by key, and is stable. It moves the records between list and
// spare, so it returns both: the one that holds the result, and the other, which can
// be the next call's spare. spare may be nil, and must not overlap list.
func RadixSort[T any](list, spare []T, key func(*T) uint64) (sorted, other []T) {
	var usedBits, previous uint64
	inOrder := true
	for i := range list {
		k := key(&list[i])
		usedBits |= k
		inOrder = inOrder && k >= previous
		previous = k
	}
	if inOrder {
		return list, spare
	}

	for shift := 0; shift < 64 && usedBits>>shift > 0; shift += digitBits {
		// next first counts the records of each digit, and then says where the next one goes.
		var next [radix]int
		for i := range list {
			next[key(&list[i])>>shift%radix]++
		}
		start := 0
		for digit, count := range next {
			next[digit] = start
			start += count
		}
		spare = Resize(spare, len(list))
		for i := range list {
			at := &next[key(&list[i])>>shift%radix]
			spare[*at] = list[i]
			*at++
		}
		list, spare = spare, list
	}
	return list, spare
}
