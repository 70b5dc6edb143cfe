package buffer

const digitBits = 11

// RadixSort sorts list by key, and is stable. It moves the records between list and
// spare, so it returns both.
func RadixSort[T any](list, spare []T, key func(*T) uint64) (sorted, other []T) {
	var all, last uint64
	inOrder := true
	for i := range list {
		k := key(&list[i])
		all, last, inOrder = all|k, k, inOrder && k >= last
	}
	for shift := 0; !inOrder && shift < 64 && all>>shift > 0; shift += digitBits {
		var next [1 << digitBits]int
		for i := range list {
			next[key(&list[i])>>shift%(1<<digitBits)]++
		}
		start := 0
		for digit, n := range next {
			next[digit], start = start, start+n
		}
		spare = Resize(spare, len(list))
		for i := range list {
			at := &next[key(&list[i])>>shift%(1<<digitBits)]
			spare[*at] = list[i]
			*at++
		}
		list, spare = spare, list
	}
	return list, spare
}
