package hdf5

import (
	"sync"

	"github.com/klauspost/compress/zstd"

	"dmkit/internal/base/buffer"
)

// zstdDecoder is shared by all goroutines. It never writes past the capacity that it is given.
var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true))
})

// expandZstd unpacks src into dst's memory, and fails if that would pass limit bytes.
func expandZstd(dst, src []byte, limit int) (unpacked []byte, ok bool) {
	var header zstd.Header
	decoder, err := zstdDecoder()
	if err != nil || header.Decode(src) != nil {
		return dst, false
	}
	if header.HasFCS { // so that a damaged limit alone cannot ask for much memory
		limit = int(min(uint64(limit), header.FrameContentSize))
	}
	dst = buffer.Resize(dst, limit)
	unpacked, err = decoder.DecodeAll(src, dst[:0:limit])
	if err != nil || len(unpacked) > limit {
		return dst, false
	}
	return append(dst[:0], unpacked...), true // no copy, unless the decoder moved the data
}
