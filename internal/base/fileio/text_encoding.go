package fileio

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// isASCII reports whether b could be ASCII text. It admits no NUL.
func isASCII(b []byte) bool {
	return bytes.IndexFunc(b, func(r rune) bool { return r > '~' || r < '\t' }) < 0
}

// utf16Order recognizes UTF-16 by its mark, or by three ASCII characters paired with NULs.
func utf16Order(head []byte) (order unicode.Endianness, ok bool) {
	const nuls = "\x00\x00\x00"
	switch {
	case hasPrefix(head, "\xff\xfe"):
		return unicode.LittleEndian, true
	case hasPrefix(head, "\xfe\xff"):
		return unicode.BigEndian, true
	case len(head) < 2*len(nuls):
		return order, false
	}
	even := []byte{head[0], head[2], head[4]}
	odd := []byte{head[1], head[3], head[5]}
	if isASCII(even) && string(odd) == nuls {
		return unicode.LittleEndian, true
	}
	return unicode.BigEndian, isASCII(odd) && string(even) == nuls
}

// endsLinesWithCR reports whether the first line ends in a CR without an LF.
func endsLinesWithCR(head []byte) bool {
	end := bytes.IndexAny(head, "\r\n")
	return end >= 0 && head[end] == '\r' && !hasPrefix(head[end:], "\r\n")
}

// A crReader turns each CR and CRLF into an LF.
type crReader struct {
	r       io.Reader
	afterCR bool
}

func (c *crReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	kept := 0
	for _, b := range p[:n] {
		endsCRLF := c.afterCR && b == '\n'
		c.afterCR = b == '\r'
		if endsCRLF {
			continue
		}
		if b == '\r' {
			b = '\n'
		}
		p[kept] = b
		kept++
	}
	return kept, err
}
