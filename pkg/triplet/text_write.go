package triplet

import (
	"strings"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

const (
	runLength = 256              // values that are formatted together
	shortKey  = 2 * label.Stride // keys up to this length, tab included, are copied as blocks
	lineRoom  = 128              // bytes that a line of short keys may touch
)

// appendRowKey appends key as the first field of a line. There, a bare key must not look
// like a comment or a byte order mark.
func appendRowKey(dst []byte, key string) []byte {
	lostIfBare := key == "#" || strings.HasPrefix(key, "# ") || strings.HasPrefix(key, fileio.BOM)
	if !lostIfBare {
		return textio.AppendKey(dst, key)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(key, `"`, `""`)...)
	return append(dst, '"')
}

// appendLines appends a row to buf.plain, as text. putLines writes the ordinary lines,
// and each line that it stops at is checked and written here.
func (buf *buffers) appendLines(row *Row, names *Labels, digits int) error {
	var short [shortKey]byte // holds the prefix, if that fits
	prefix := appendRowKey(short[:0], row.Key)
	prefix = append(prefix, '\t')
	usualDigits := digits == textio.DefaultDigits
	quick := usualDigits && len(prefix) <= shortKey

	dst := buf.plain
	for start := 0; start < len(row.Cols); start += runLength {
		end := min(start+runLength, len(row.Cols))
		cols := row.Cols[start:end]
		values := row.Values[start:end]
		texts := buf.texts[:end-start]
		textio.FormatQuickly(texts, values)
		for i := 0; i < len(cols); i++ {
			if quick {
				dst = buffer.Grow(dst, (len(cols)-i)*lineRoom)
				lines, size := putLines(dst[len(dst):cap(dst)], &short, len(prefix), names, cols[i:], texts[i:])
				dst = dst[:len(dst)+size]
				i += lines
				if i == len(cols) {
					break
				}
			}
			if err := checkEntry(row, start+i, names); err != nil {
				return err
			}
			dst = append(dst, prefix...)
			dst = textio.AppendKey(dst, names.Key(cols[i]))
			dst = append(dst, '\t')
			text := &texts[i]
			if usualDigits && text.Len() > 0 {
				dst = append(dst, text[:text.Len()]...)
			} else {
				dst = textio.AppendNumber(dst, values[i], digits)
			}
			dst = append(dst, '\n')
		}
	}
	buf.plain = dst
	return nil
}

// putLines writes lines until one has a long key, no key or no text yet, and returns their
// number and their size in bytes. dst must have lineRoom bytes for each.
//
// It copies blocks of a fixed size, which takes no call. The next field overwrites a
// block's excess.
func putLines(
	dst []byte, prefix *[shortKey]byte, prefixLength int, names *Labels, cols []uint32, texts []textio.Text,
) (lines, size int) {
	type block = [label.Stride]byte
	texts = texts[:len(cols)]
	prefixLength &= 63 // changes nothing, but spares the bounds checks in line
	for i, col := range cols {
		if uint(col) >= uint(names.Len()) { // in the place of a bounds check
			return i, size
		}
		key, length := label.Padded(names.list(), col)
		text := &texts[i]
		if length >= shortKey || text.Len() == 0 {
			return i, size
		}
		line := (*[lineRoom]byte)(dst[size : size+lineRoom])
		*(*block)(line[:]) = block(prefix[:])
		*(*block)(line[label.Stride:]) = block(prefix[label.Stride:])
		*(*block)(line[prefixLength:]) = block(key)
		if length > label.Stride {
			*(*block)(line[prefixLength+label.Stride:]) = block(key[label.Stride:])
		}
		at := prefixLength + length
		line[at] = '\t'
		*(*textio.Text)(line[at+1:]) = *text
		at += 1 + text.Len()
		line[at] = '\n'
		size += at + 1
	}
	return len(cols), size
}
