package fileio

import (
	"bytes"
	"slices"
	"strings"
)

// A Kind is what a file's first bytes say that it is, in words for a message.
type Kind string

// The kinds of content.
const (
	Text         Kind = "text"
	MatrixMarket Kind = "a Matrix Market file"
	Stats        Kind = "a statistics file"
	Model        Kind = "a model file"
	Basis        Kind = "a basis file"
	JSON         Kind = "a JSON file"
	Packed       Kind = "a packed stream"
	HDF5         Kind = "an HDF5 file"
	Parquet      Kind = "a Parquet file"
	Zip          Kind = "a zip archive"
	Tar          Kind = "a tar archive"
	Workbook     Kind = "an Excel workbook"
	OldWorkbook  Kind = "an .xls workbook, or an encrypted one"
	OpenDocument Kind = "an OpenDocument file (.ods)"
	Binary       Kind = "a binary file"
)

// The first bytes of dmkit's own formats.
const (
	PackedMagic = "\x89DMB\r\n\x1a\n"
	StatsMagic  = "#dmkit-stats"
	ModelMagic  = "#dmkit-model"
	BasisMagic  = "#dmkit-basis"
)

// IsText reports whether the content is made of lines.
func (k Kind) IsText() bool {
	return !slices.Contains([]Kind{Packed, HDF5, Parquet, Zip, Tar, Workbook, OldWorkbook, OpenDocument, Binary}, k)
}

// How many of a file's first bytes are searched for a magic number, and for a NUL.
const (
	magicReach = 64
	nulReach   = 512
)

// kindOf tells the kind from the first bytes, after decoding.
func kindOf(head []byte) Kind {
	start := string(head[:min(len(head), magicReach)])
	switch {
	case hasMagic(start, PackedMagic, 1):
		return Packed
	case hasMagic(start, hdf5Magic, 2):
		return HDF5
	case strings.HasPrefix(start, parquetMagic):
		return Parquet
	case hasMagic(start, "PK\x03\x04", 3):
		return kindOfZip(start)
	case hasMagic(start, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 4):
		return OldWorkbook
	case hasMagic(start, StatsMagic, 4):
		return Stats
	case hasMagic(start, ModelMagic, 4):
		return Model
	case hasMagic(start, BasisMagic, 4):
		return Basis
	case strings.HasPrefix(strings.ToLower(start), "%%matrixmarket"), strings.HasPrefix(start, "%MatrixMarket"):
		return MatrixMarket
	case isTar(head):
		return Tar
	case hasUserBlock(head):
		return HDF5
	case looksBinary(start, head):
		return Binary
	case looksLikeJSON(start):
		return JSON
	}
	return Text
}

// kindOfZip tells a spreadsheet from other archives, by the name of the first member.
func kindOfZip(start string) Kind {
	const nameOffset = 30
	name := start[min(len(start), nameOffset):]
	if strings.HasPrefix(name, "mimetype") {
		return OpenDocument
	}
	for _, part := range []string{"[Content_Types].xml", "_rels/", "docProps/", "xl/"} {
		if strings.HasPrefix(name, part) {
			return Workbook
		}
	}
	return Zip
}

// hasMagic reports whether start begins with magic. A file that is cut inside its magic
// number is still of that kind, if at least the given number of bytes are left.
func hasMagic(start, magic string, least int) bool {
	isCut := len(start) >= least && strings.HasPrefix(magic, start)
	return isCut || strings.HasPrefix(start, magic)
}

const hdf5Magic = "\x89HDF\r\n\x1a\n"

// parquetMagic ends with the first byte of a Thrift header, without which it would fit the gene PAR1.
const parquetMagic = "PAR1\x15"

// hasUserBlock looks for HDF5's magic after a block of 512 bytes times a power of two.
func hasUserBlock(head []byte) bool {
	for size := 512; size < len(head); size *= 2 {
		if bytes.HasPrefix(head[size:], []byte(hdf5Magic)) {
			return true
		}
	}
	return false
}

// isTar looks for the magic of a POSIX or GNU archive, which follows the first member's name.
func isTar(head []byte) bool {
	const magicOffset = 257
	magic := head[min(len(head), magicOffset):]
	return bytes.HasPrefix(magic, []byte("ustar\x00")) || bytes.HasPrefix(magic, []byte("ustar  \x00"))
}

func looksBinary(start string, head []byte) bool {
	hasNUL := bytes.IndexByte(head[:min(len(head), nulReach)], 0) >= 0
	otherMagic := strings.HasPrefix(start, "\x89") // as in PNG; no UTF-8 text starts so
	cutZstd := hasMagic(start, "\x28\xb5\x2f\xfd", 2)
	cutGzip := start == "\x1f"
	return hasNUL || otherMagic || cutZstd || cutGzip
}

// looksLikeJSON reports whether start opens an object. A brace alone does not settle it,
// since a key may start with one.
func looksLikeJSON(start string) bool {
	rest, hasBrace := strings.CutPrefix(strings.TrimSpace(start), "{")
	return hasBrace && (rest == "" || strings.HasPrefix(strings.TrimSpace(rest), `"`))
}
