package fileio

import (
	"bytes"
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
	JSON         Kind = "a JSON file"
	Packed       Kind = "a packed stream"
	HDF5         Kind = "an HDF5 file"
	Zip          Kind = "a zip archive"
	Binary       Kind = "a binary file"
)

// The first bytes of dmkit's own formats.
const (
	PackedMagic = "\x89DMB\r\n\x1a\n"
	StatsMagic  = "#dmkit-stats"
	ModelMagic  = "#dmkit-model"
)

// IsText reports whether the content is made of lines.
func (k Kind) IsText() bool { return k != Packed && k != HDF5 && k != Zip && k != Binary }

func kindOf(head []byte) Kind {
	start := string(head[:min(len(head), 64)])
	// A file that is cut inside its magic number is still of that kind.
	is := func(magic string, least int) bool {
		return strings.HasPrefix(start, magic) || len(start) >= least && strings.HasPrefix(magic, start)
	}
	afterBrace, brace := strings.CutPrefix(strings.TrimSpace(start), "{")
	switch {
	case is(PackedMagic, 1):
		return Packed
	case is("\x89HDF\r\n\x1a\n", 2):
		return HDF5
	case is("PK\x03\x04", 3):
		return Zip
	case is(StatsMagic, 4):
		return Stats
	case is(ModelMagic, 4):
		return Model
	case strings.HasPrefix(strings.ToLower(start), "%%matrixmarket"), strings.HasPrefix(start, "%MatrixMarket"):
		return MatrixMarket
	case bytes.IndexByte(head[:min(len(head), 512)], 0) >= 0, strings.HasPrefix(start, "\x89"), is("\x28\xb5\x2f\xfd", 2), start == "\x1f":
		return Binary
	case brace && (afterBrace == "" || strings.HasPrefix(strings.TrimSpace(afterBrace), `"`)):
		return JSON
	}
	return Text
}
