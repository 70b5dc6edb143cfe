package hdf5

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"dmkit/internal/base/buffer"
)

type filter uint64

const (
	deflateFilter  filter = 1
	shuffleFilter  filter = 2
	fletcherFilter filter = 3
	lzfFilter      filter = 32000
)

var otherFilters = map[filter]string{4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32015: "zstd"}

func (a *Array) readFilters(messages []*cursor) error {
	if messages == nil {
		return nil
	}
	c := messages[0]
	version, count := c.uint(1), c.uint(1)
	if c.expect((version == 1 || version == 2) && count <= 32); version == 1 {
		c.take(6)
	}
	for ; count > 0 && c.err == nil; count-- {
		id, nameSize := filter(c.uint(2)), uint64(0)
		if version == 1 || id >= 256 {
			nameSize = c.uint(2)
		}
		_, values := c.uint(2), c.uint(2)
		name := beforeNUL(c.take(nameSize))
		if c.take(4 * values); version == 1 {
			c.take(4 * (values % 2))
		}
		if !slices.Contains([]filter{deflateFilter, shuffleFilter, fletcherFilter, lzfFilter}, id) {
			if known, ok := otherFilters[id]; ok {
				name = known
			}
			c.fail(unsupported("it is stored through filter %d, %.40q", id, name))
		}
		a.filters = append(a.filters, id)
	}
	return c.err
}

// An unpacker has the buffers for undoing filters.
type unpacker struct {
	data, spare []byte
	inflater    io.ReadCloser
}

// unpack returns a chunk's elements, valid until the next call.
func (u *unpacker) unpack(a *Array, c chunk) ([]byte, error) {
	u.data = buffer.Resize(u.data, int(c.size))
	if err := a.file.readAt(u.data, c.address); err != nil {
		return nil, err
	}
	most := int(a.chunkBytes()) + 4*len(a.filters) // a checksum may be inside the compression
	for i, id := range slices.Backward(a.filters) {
		if c.skipped>>i&1 != 0 {
			continue
		}
		ok := true
		switch id {
		case fletcherFilter:
			if ok = len(u.data) >= 4 && fletcherMatches(u.data); ok {
				u.data = u.data[:len(u.data)-4]
				continue
			}
		case deflateFilter:
			u.spare, ok = u.inflate(buffer.Resize(u.spare, most+1))
		case lzfFilter:
			u.spare, ok = expandLZF(buffer.Grow(u.spare[:0], most), u.data, most)
		case shuffleFilter:
			u.spare = buffer.Resize(u.spare, len(u.data))
			unshuffle(u.spare, u.data, int(a.kind.size))
		}
		if !ok {
			return nil, ErrDamaged
		}
		u.data, u.spare = u.spare, u.data
	}
	if uint64(len(u.data)) != a.chunkBytes() {
		return nil, ErrDamaged
	}
	return u.data, nil
}

// inflate unpacks u.data, which must take less than dst.
func (u *unpacker) inflate(dst []byte) (_ []byte, ok bool) {
	var err error
	if reusable, ok := u.inflater.(zlib.Resetter); ok {
		err = reusable.Reset(bytes.NewReader(u.data), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(u.data))
	}
	filled := 0
	for n := 0; err == nil && filled < len(dst); filled += n {
		n, err = u.inflater.Read(dst[filled:])
	}
	return dst[:filled], err == io.EOF
}

// unshuffle interleaves the planes of the elements' first bytes, second bytes and so on.
func unshuffle(dst, src []byte, size int) {
	n, plane := len(src)/size, 0
	for ; plane+4 <= size; plane += 4 {
		a, b, c, d := src[plane*n:][:n], src[(plane+1)*n:][:n], src[(plane+2)*n:][:n], src[(plane+3)*n:][:n]
		for i := range a {
			binary.LittleEndian.PutUint32(dst[i*size+plane:], uint32(a[i])|uint32(b[i])<<8|uint32(c[i])<<16|uint32(d[i])<<24)
		}
	}
	for ; plane < size; plane++ {
		for i, b := range src[plane*n:][:n] {
			dst[i*size+plane] = b
		}
	}
	copy(dst[n*size:], src[n*size:])
}

// expandLZF appends up to most bytes. A control byte below 32 starts that many
// literals and one; any other, a copy of earlier output.
func expandLZF(dst, src []byte, most int) (_ []byte, ok bool) {
	for c := (cursor{rest: src}); len(c.rest) > 0; {
		control := c.uint(1)
		if control < 32 {
			dst = append(dst, c.take(control+1)...)
		} else {
			length := control >> 5
			if length == 7 {
				length += c.uint(1)
			}
			back := int(control&31<<8|c.uint(1)) + 1
			if back > len(dst) {
				return dst, false
			}
			for range length + 2 {
				dst = append(dst, dst[len(dst)-back])
			}
		}
		if c.err != nil || len(dst) > most {
			return dst, false
		}
	}
	return dst, true
}

// fletcherMatches checks the sums of big-endian words, modulo 65535, that end data.
func fletcherMatches(data []byte) bool {
	body, stored := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	var first, second uint64
	for run := range slices.Chunk(body, 1<<20) {
		for i := 0; i < len(run); i += 2 {
			if first += uint64(run[i]) << 8; i+1 < len(run) {
				first += uint64(run[i+1])
			}
			second += first
		}
		first, second = first%65535, second%65535
	}
	return first == uint64(stored&0xffff)%65535 && second == uint64(stored>>16)%65535
}
