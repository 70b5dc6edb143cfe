package triplet

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
)

// A packer holds what a packed stream has defined so far. Its gate guards the rest.
type packer struct {
	gate    Gate
	records uint32
	book    codebook
	codes   []uint32 // from column number to code; only ever appended to, so a copy stays valid
	names   *Labels  // a list that has the columns of codes
}

// appendRecord frames the payload that fill appends.
func appendRecord(dst []byte, kind byte, number uint32, fill func([]byte) []byte) []byte {
	start := len(dst)
	dst = append(dst, make([]byte, recordHeadSize)...)
	dst = fill(dst)
	head := dst[start:]
	body := dst[start+recordHeadSize:]
	head[0] = kind
	binary.LittleEndian.PutUint64(head[lengthOffset:], uint64(len(body)))
	binary.LittleEndian.PutUint32(head[checksumOffset:], headChecksum(head, number))
	return binary.LittleEndian.AppendUint32(dst, crc32.Checksum(body, castagnoli))
}

// nextNumber takes the number of the next record.
func (p *packer) nextNumber() uint32 {
	p.records++
	return p.records - 1
}

// appendStart appends the magic number and the version, unless that has been done.
func (p *packer) appendStart(dst []byte) []byte {
	if p.records > 0 {
		return dst
	}
	dst = append(dst, fileio.PackedMagic...)
	return appendRecord(dst, versionRecord, p.nextNumber(), func(dst []byte) []byte {
		return append(dst, packedVersion)
	})
}

func (p *packer) appendEnd(dst []byte) []byte {
	dst = p.appendStart(dst)
	return appendRecord(dst, endRecord, p.nextNumber(), func(dst []byte) []byte { return dst })
}

// appendBatch appends a batch's shape, its new columns and its block to buf.plain. Only
// the definitions are made in order; the block is encoded in parallel with others.
func (p *packer) appendBatch(buf *buffers, b *Batch, digits int) error {
	buf.cols = buffer.Grow(buf.cols[:0], 2*BatchEntries)
	for i := range b.Rows {
		buf.cols = append(buf.cols, b.Rows[i].Cols...)
	}
	hasBlock := len(buf.cols) > 0
	needed := 0 // columns that must have a code
	if hasBlock {
		needed = int(slices.Max(buf.cols)) + 1
		if needed > b.Cols.Len() {
			return checkEntries(b)
		}
	}

	var codes []uint32
	var blockNumber uint32
	err := b.InOrder(&p.gate, func() error {
		if hasBlock {
			if err := p.checkSameLabels(b.Cols); err != nil {
				return err
			}
		}
		buf.plain = p.appendDefinitions(buf.plain, b, needed)
		codes = p.codes
		if hasBlock {
			blockNumber = p.nextNumber()
		}
		return nil
	})
	if err != nil || !hasBlock {
		return err
	}
	var finite bool
	buf.plain = appendRecord(buf.plain, blockRecord, blockNumber, func(dst []byte) []byte {
		dst = appendRows(dst, b.Rows)
		dst = appendColumns(dst, buf.cols, codes)
		dst, finite = appendValues(dst, b.Rows, digits)
		return dst
	})
	if !finite {
		return checkEntries(b)
	}
	return nil
}

// appendDefinitions appends the records that must come before the block of b.
func (p *packer) appendDefinitions(dst []byte, b *Batch, needed int) []byte {
	dst = p.appendStart(dst)
	if b.Declared.isDeclared() {
		dst = appendRecord(dst, shapeRecord, p.nextNumber(), func(dst []byte) []byte {
			dst = appendAxis(dst, b.Declared.Rows)
			return appendAxis(dst, b.Declared.Cols)
		})
	}
	if needed > len(p.codes) {
		dst = appendRecord(dst, columnsRecord, p.nextNumber(), func(dst []byte) []byte {
			return p.appendNewColumns(dst, b.Cols, needed)
		})
	}
	return dst
}

// appendNewColumns gives codes to those of the first n columns that have none, and
// appends their names.
func (p *packer) appendNewColumns(dst []byte, names *Labels, n int) []byte {
	before := ""
	for id := len(p.codes); id < n; id++ {
		key := names.Key(uint32(id))
		dst = appendName(dst, key, before)
		p.codes = append(p.codes, p.book.next(key))
		before = key
	}
	return dst
}
