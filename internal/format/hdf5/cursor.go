package hdf5

import "bytes"

// A cursor reads little-endian fields. After its first error it is empty and gives
// zeros, so a structure can be read whole and checked once.
type cursor struct {
	rest []byte
	err  error
}

// fail records err, unless it is nil or there is an earlier one.
func (c *cursor) fail(err error) {
	if err != nil && c.err == nil {
		c.rest = nil
		c.err = err
	}
}

func (c *cursor) expect(ok bool) {
	if !ok {
		c.fail(ErrDamaged)
	}
}

// take returns the next n bytes, without a copy.
func (c *cursor) take(n uint64) []byte {
	c.expect(n <= uint64(len(c.rest)))
	if c.err != nil {
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) skip(n uint64) { c.take(n) }

// takePadded is take of a field that is padded to a multiple of eight bytes.
func (c *cursor) takePadded(n uint64) []byte {
	taken := c.take(n)
	c.skip(-n & 7)
	return taken
}

// uint reads an unsigned integer of size bytes.
func (c *cursor) uint(size uint64) uint64 {
	var v uint64
	for i, b := range c.take(size) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

func (c *cursor) signature(want string) { c.expect(string(c.take(uint64(len(want)))) == want) }

// beforeNUL returns the string that ends at the first NUL, if there is one.
func beforeNUL(b []byte) string {
	text, _, _ := bytes.Cut(b, []byte{0})
	return string(text)
}
