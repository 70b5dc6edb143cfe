package hdf5

import "slices"

// A filter is a step that a chunk went through on its way into the file.
type filter uint64

// The filters that can be undone.
const (
	deflateFilter  filter = 1
	shuffleFilter  filter = 2
	fletcherFilter filter = 3
	lzfFilter      filter = 32000
	bloscFilter    filter = 32001
	zstdFilter     filter = 32015
)

// otherFilters names the well-known filters that cannot.
var otherFilters = map[filter]string{
	4:     "szip",
	5:     "n-bit",
	6:     "scale-offset",
	307:   "bzip2",
	32004: "LZ4",
	32008: "bitshuffle",
	32026: "Blosc2",
}

// maxRatio bounds a chunk's compression, so that a small damaged file cannot ask for much memory.
func (a *Array) maxRatio() uint64 {
	if slices.Contains(a.filters, zstdFilter) || slices.Contains(a.filters, bloscFilter) {
		return 1 << 15 // zstd stores a run of 128 KiB in four bytes
	}
	return 1100 // deflate reaches 1032 at best
}

func (a *Array) readFilters(messages []*cursor) error {
	const maxFilters = 32 // a chunk's mask has a bit for each
	if len(messages) == 0 {
		return nil
	}
	c := messages[0]
	version := c.uint(1)
	count := c.uint(1)
	c.expect(version == 1 || version == 2)
	c.expect(count <= maxFilters)
	if version == 1 {
		c.skip(6)
	}
	for range count {
		id, firstParameter := readFilter(c, version)
		a.filters = append(a.filters, id)
		if id == shuffleFilter {
			a.shuffleSize = firstParameter
		}
	}
	return c.err
}

// readFilter reads the description of one filter, and fails c unless it can be undone.
func readFilter(c *cursor, version uint64) (id filter, firstParameter uint64) {
	const firstThirdParty = 256 // version 2 stores no name for the filters below
	id = filter(c.uint(2))
	var nameSize uint64
	if version == 1 || id >= firstThirdParty {
		nameSize = c.uint(2)
	}
	c.skip(2) // the flags
	parameters := c.uint(2)
	name := beforeNUL(c.take(nameSize))
	if version == 1 {
		parameters += parameters % 2 // padding
	}
	if parameters > 0 {
		firstParameter = c.uint(4)
		c.skip(4 * (parameters - 1))
	}

	switch id {
	case deflateFilter, shuffleFilter, fletcherFilter, lzfFilter, bloscFilter, zstdFilter:
	default:
		if known, ok := otherFilters[id]; ok {
			name = known
		}
		c.fail(unsupported("it is stored through filter %d, %.40q", id, name))
	}
	return id, firstParameter
}
