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

// appendLines appends a row as text.
func (buf *buffers) appendLines(row *Row, names *Labels, digits int) {
	var short [shortKey]byte
	prefix := textio.AppendKey(short[:0], row.Key)
	if row.Key == "#" || strings.HasPrefix(row.Key, "# ") || strings.HasPrefix(row.Key, fileio.BOM) { // bare, these would be lost
		prefix = append(append(append(prefix[:0], '"'), strings.ReplaceAll(row.Key, `"`, `""`)...), '"')
	}
	prefix = append(prefix, '\t')
	quick := len(prefix) <= shortKey && digits == textio.DefaultDigits

	dst := buf.plain
	for start := 0; start < len(row.Cols); start += runLength {
		end := min(start+runLength, len(row.Cols))
		cols, values, texts := row.Cols[start:end], row.Values[start:end], buf.texts[:end-start]
		textio.FormatQuickly(texts, values)
		for i := 0; i < len(cols); i++ {
			if quick {
				dst = buffer.Grow(dst, (len(cols)-i)*lineRoom)
				lines, size := putLines(dst[len(dst):cap(dst)], &short, len(prefix), names, cols[i:], texts[i:])
				if dst, i = dst[:len(dst)+size], i+lines; i == len(cols) {
					break
				}
			}
			dst = append(textio.AppendKey(append(dst, prefix...), names.Key(cols[i])), '\t')
			if text := &texts[i]; text.Len() > 0 && digits == textio.DefaultDigits {
				dst = append(append(dst, text[:text.Len()]...), '\n')
			} else {
				dst = append(textio.AppendNumber(dst, values[i], digits), '\n')
			}
		}
	}
	buf.plain = dst
}

// putLines writes lines until one has a long key or no text yet. It copies whole
// blocks, whose excess the next field overwrites.
func putLines(dst []byte, prefix *[shortKey]byte, prefixLength int, names *Labels, cols []uint32, texts []textio.Text) (lines, size int) {
	type block = [label.Stride]byte
	texts = texts[:len(cols)]
	prefixLength &= 63
	for i, col := range cols {
		key, length := label.Padded(names.list(), col)
		text := &texts[i]
		if length >= shortKey || text.Len() == 0 {
			return i, size
		}
		line := (*[lineRoom]byte)(dst[size : size+lineRoom])
		*(*block)(line[:]), *(*block)(line[label.Stride:]) = block(prefix[:]), block(prefix[label.Stride:])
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
