package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// checked is at for a structure of n bytes that its checksum follows.
func (f *file) checked(address, n uint64) *cursor {
	c := f.at(address, n)
	stored := f.at(address+n, checksumSize)
	c.expect(stored.uint(checksumSize) == uint64(lookup3(c.rest)))
	c.fail(stored.err)
	return c
}

// lookup3 is Bob Jenkins's hash of that name, with a seed of 0.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	v := [3]uint32{start, start, start}
	for len(data) > 0 {
		var words [12]byte
		data = data[copy(words[:], data):]
		for i := range v {
			v[i] += binary.LittleEndian.Uint32(words[4*i:])
		}
		if len(data) == 0 {
			for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
				x := (i + 2) % 3
				previous := (i + 1) % 3
				v[x] = (v[x] ^ v[previous]) - bits.RotateLeft32(v[previous], turn)
			}
			break
		}
		for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			x := i % 3
			next := (i + 1) % 3
			previous := (i + 2) % 3
			v[x] = (v[x] - v[previous]) ^ bits.RotateLeft32(v[previous], turn)
			v[previous] += v[next]
		}
	}
	return v[2]
}
