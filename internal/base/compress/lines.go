package compress

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/huff0"
)

// A lineCoder writes zstd frames (RFC 8878) without searching for matches. In a triplet
// stream the match that counts is the start of the line before, and the rest is digits.
type lineCoder struct {
	literals  []byte
	sequences []sequence
	huffman   huff0.Scratch
}

var lineCoders = sync.Pool{New: func() any { return &lineCoder{huffman: huff0.Scratch{Reuse: huff0.ReusePolicyNone}} }}

const (
	// The magic number; a checksum and a size of 8 bytes; a window of one block.
	frameHeader = "\x28\xb5\x2f\xfd\xc4\x38"
	blockSize   = 1 << 17

	// Literals that take more bits each hold letters, and so names that a search would find.
	digitBits = 3.9
)

// appendLines appends plain as one frame, if it is text that suits a lineCoder.
func appendLines(dst, plain []byte) (_ []byte, suits bool) {
	c, _ := lineCoders.Get().(*lineCoder)
	defer lineCoders.Put(c)
	dst = binary.LittleEndian.AppendUint64(append(dst, frameHeader...), uint64(len(plain)))
	// The blocks are of even size, so that the last has enough lines too.
	for rest, blocks := plain, len(plain)/blockSize+1; blocks > 0; blocks-- {
		size := len(rest) / blocks
		if dst, suits = c.appendBlock(dst, rest[:size], blocks == 1); !suits {
			return nil, false
		}
		rest = rest[size:]
	}
	return binary.LittleEndian.AppendUint32(dst, uint32(xxhash.Sum64(plain))), true
}

func (c *lineCoder) appendBlock(dst, block []byte, last bool) (_ []byte, suits bool) {
	if !c.split(block) {
		return nil, false
	}
	coded, _, err := huff0.Compress4X(c.literals, &c.huffman)
	if err != nil || float64(8*len(coded)) > digitBits*float64(len(c.literals)) {
		return nil, false
	}
	const compressed, wideSizes = 2, 3
	start := len(dst)
	dst = appendUint(append(dst, 0, 0, 0), 5, compressed|wideSizes<<2|uint64(len(c.literals))<<4|uint64(len(coded))<<22)
	dst = appendSequences(append(dst, coded...), c.sequences)

	size := len(dst) - start - 3
	header := compressed<<1 | uint64(size)<<3
	if last {
		header |= 1
	}
	appendUint(dst[:start], 3, header)
	return dst, size < len(block)
}

// split cuts a block into literals and matches, each of which starts at a line break.
func (c *lineCoder) split(block []byte) (suits bool) {
	const shortestMatch = 3
	literals, sequences := c.literals[:0], c.sequences[:0]
	var done, previous, lastOffset int
	for at := 1; at < len(block); {
		gap := bytes.IndexByte(block[at:], '\n')
		if gap < 0 {
			break
		}
		at += gap
		offset := at - previous + 3
		match := commonPrefix(block[previous:], block[at:min(at+tokenLimit-1, len(block))])
		if previous = at; match < shortestMatch {
			at++
			continue
		}
		if max(at-done, offset) >= tokenLimit {
			return false
		}
		written := offset
		if offset == lastOffset && at > done {
			written = 1
		}
		literals = append(literals, block[done:at]...)
		sequences = append(sequences, sequence{literalTokens[at-done], matchTokens[match], offsetTokens[written]})
		at += match
		done, lastOffset = at, offset
	}
	literals = append(literals, block[done:]...)
	c.literals, c.sequences = literals, sequences
	return len(sequences) >= fewestSequences && len(sequences) <= mostSequences
}

// commonPrefix counts the bytes that start both. The second is no longer than the first.
func commonPrefix(a, b []byte) (n int) {
	for ; n+8 <= len(b); n += 8 {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return n + bits.TrailingZeros64(differ)/8
		}
	}
	for n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
