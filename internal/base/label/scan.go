package label

import (
	"encoding/binary"
	"math/bits"
)

// Scan looks up the key that starts text and ends before the first sep, without
// copying it. It finds only keys that need no quotes. Seven readable bytes must
// follow that sep.
func Scan(l *List, text []byte, sep byte) (id uint32, length int, ok bool) {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	var h, tail uint64
	for ; ; length += 8 {
		if length > MaxKey || length+8 > len(text) {
			return 0, 0, false
		}
		word := binary.LittleEndian.Uint64(text[length:])
		x := word ^ ones*uint64(sep)
		if found := (x - ones) &^ x & highs; found != 0 {
			n := bits.TrailingZeros64(found) / 8
			tail = word & (1<<(8*n&63) - 1)
			length += n
			break
		}
		h = mix(h, word)
	}
	whole, sum := length&^7, uint32(mix(h, tail))
probing:
	for at := sum; ; at++ {
		if id, at, ok = l.probe(sum, at); !ok {
			return 0, 0, false
		}
		span := l.spans[id]
		if span&(lengthMask|quotedBit) != uint64(length) {
			continue
		}
		stored := l.text[span>>offsetShift:]
		for i := 0; i < whole; i += 8 {
			if binary.LittleEndian.Uint64(stored[i:]) != binary.LittleEndian.Uint64(text[i:]) {
				continue probing
			}
		}
		if binary.LittleEndian.Uint64(stored[whole:]) == tail {
			return id, length, true
		}
	}
}

func mix(h, word uint64) uint64 {
	hi, lo := bits.Mul64(h^word^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

// hash mixes the whole words of key and then its zero-padded tail, as Scan does.
func hash(key string) uint32 {
	var h uint64
	for ; len(key) >= 8; key = key[8:] {
		h = mix(h, binary.LittleEndian.Uint64([]byte(key[:8])))
	}
	var tail uint64
	for i := range len(key) {
		tail |= uint64(key[i]) << (8 * i & 63)
	}
	return uint32(mix(h, tail))
}
