package hdf5

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"

	"dmkit/internal/base/buffer"
)

const checksumSize = 4

// An unpacker has the buffers for undoing filters.
type unpacker struct {
	data     []byte // the chunk so far
	spare    []byte
	block    []byte // of Blosc, still shuffled
	inflater io.ReadCloser
}

// unpack returns a chunk's elements, valid until the next call.
func (u *unpacker) unpack(a *Array, c chunk) ([]byte, error) {
	u.data = buffer.Resize(u.data, int(c.size))
	if err := a.file.readAt(u.data, c.address); err != nil {
		return nil, err
	}
	for i, id := range slices.Backward(a.filters) {
		if c.skipped>>i&1 != 0 {
			continue
		}
		ok := u.undo(a, id)
		if !ok {
			return nil, ErrDamaged
		}
	}
	if uint64(len(u.data)) != a.chunkBytes() {
		return nil, ErrDamaged
	}
	return u.data, nil
}

// undo replaces u.data by what it was before one filter, and reports whether it was sound.
func (u *unpacker) undo(a *Array, id filter) bool {
	limit := int(a.chunkBytes()) + checksumSize*len(a.filters) // a checksum may be inside the compression
	ok := true
	switch id {
	case fletcherFilter:
		u.data, ok = stripFletcher(u.data)
		return ok
	case deflateFilter:
		u.spare, ok = u.inflate(buffer.Resize(u.spare, limit+1), u.data)
	case lzfFilter:
		u.spare, ok = expandLZF(buffer.Grow(u.spare[:0], limit), u.data, limit)
	case bloscFilter:
		u.spare, ok = u.expandBlosc(u.spare, u.data, limit)
	case zstdFilter:
		u.spare, ok = expandZstd(u.spare, u.data, limit)
	case shuffleFilter:
		u.spare = buffer.Resize(u.spare, len(u.data))
		size := cmp.Or(a.shuffleSize, a.kind.size)
		unshuffle(u.spare, u.data, int(min(size, uint64(len(u.data))+1))) // any larger one moves nothing either
	}
	u.data, u.spare = u.spare, u.data
	return ok
}

// inflate unpacks src into the start of dst. dst must have a byte to spare, so that the
// reading goes on to the stream's end, where its checksum is.
func (u *unpacker) inflate(dst, src []byte) (unpacked []byte, ok bool) {
	var err error
	if reusable, ok := u.inflater.(zlib.Resetter); ok {
		err = reusable.Reset(bytes.NewReader(src), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(src))
	}
	filled := 0
	for err == nil && filled < len(dst) {
		var n int
		n, err = u.inflater.Read(dst[filled:])
		filled += n
	}
	return dst[:filled], err == io.EOF
}

// unshuffle interleaves the planes of the elements' first bytes, second bytes and so on.
// Bytes past the last whole element stay as they are.
func unshuffle(dst, src []byte, size int) {
	n := len(src) / size
	plane := 0
	// Four planes at a time take one store for four bytes. Slicing each to n drops its bounds check.
	for ; plane+4 <= size; plane += 4 {
		a := src[plane*n:][:n]
		b := src[(plane+1)*n:][:n]
		c := src[(plane+2)*n:][:n]
		d := src[(plane+3)*n:][:n]
		for i := range a {
			word := uint32(a[i]) | uint32(b[i])<<8 | uint32(c[i])<<16 | uint32(d[i])<<24
			binary.LittleEndian.PutUint32(dst[i*size+plane:], word)
		}
	}
	for ; plane < size; plane++ {
		for i, b := range src[plane*n:][:n] {
			dst[i*size+plane] = b
		}
	}
	copy(dst[n*size:], src[n*size:])
}

// expandLZF appends the unpacked src to dst, and fails if that passes limit bytes.
//
// A control byte has a length in its high three bits. If that is 0, the low five bits are
// the number of literal bytes that follow, minus 1. Otherwise length+2 bytes of earlier
// output are copied, and the low bits and a further byte are their distance, minus 1.
func expandLZF(dst, src []byte, limit int) (unpacked []byte, ok bool) {
	const (
		lowBits    = 0x1f
		longLength = 7 // the next byte adds to it
	)
	c := cursor{rest: src}
	for len(c.rest) > 0 {
		control := c.uint(1)
		length := control >> 5
		if length == 0 {
			dst = append(dst, c.take(control+1)...)
		} else {
			if length == longLength {
				length += c.uint(1)
			}
			distance := int((control&lowBits)<<8|c.uint(1)) + 1
			if distance > len(dst) {
				return dst, false
			}
			for range length + 2 { // byte by byte, since the copy may overlap its source
				dst = append(dst, dst[len(dst)-distance])
			}
		}
		if c.err != nil || len(dst) > limit {
			return dst, false
		}
	}
	return dst, true
}

// stripFletcher checks the Fletcher-32 checksum that ends data, and returns what is before it.
// The checksum is the sum of the big-endian 16-bit words, and the sum of the partial sums.
func stripFletcher(data []byte) (body []byte, ok bool) {
	const (
		modulus = 65535
		runSize = 1 << 20 // the sums of so many bytes cannot overflow
	)
	if len(data) < checksumSize {
		return data, false
	}
	body = data[:len(data)-checksumSize]
	var sum, sumOfSums uint64
	for run := range slices.Chunk(body, runSize) {
		for i := 0; i < len(run); i += 2 {
			sum += uint64(run[i]) << 8
			if i+1 < len(run) {
				sum += uint64(run[i+1])
			}
			sumOfSums += sum
		}
		sum %= modulus
		sumOfSums %= modulus
	}
	stored := uint64(binary.LittleEndian.Uint32(data[len(body):]))
	return body, sum == (stored&0xffff)%modulus && sumOfSums == (stored>>16)%modulus
}
