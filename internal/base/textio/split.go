package textio

import (
	"bytes"
	"strings"

	"dmkit/internal/base/label"
)

// Separators lists the separators in order of preference. A space stands for
// runs of spaces and tabs.
const Separators = "\t;, "

// SeparatorName names a separator for a message.
func SeparatorName(sep byte) string {
	switch sep {
	case '\t':
		return "tabs"
	case ';':
		return "semicolons"
	case ',':
		return "commas"
	case ' ':
		return "spaces"
	case ':':
		return "double colons"
	case '|':
		return "bars"
	}
	return ""
}

// Split appends the fields of line to dst, without the spaces around them, no-break ones included.
// The fields alias line, unless they held doubled quotes. A field is quoted only if
// its closing quote ends it; any other quote is text. A colon as sep means "::".
func Split(dst [][]byte, line []byte, sep byte) [][]byte {
	for {
		line = trimLeft(line, sep)
		if sep == ' ' && len(line) == 0 {
			return dst
		}
		field, end, quoted := unquote(line, sep)
		if !quoted {
			end = fieldEnd(line, sep)
			field = trimRight(line[:end], sep)
		}
		dst = append(dst, field)
		if end == len(line) {
			return dst
		}
		line = line[end+1:]
		if sep == ':' {
			line = bytes.TrimPrefix(line, []byte{':'})
		}
	}
}

// isBlank reports whether c is padding around a field.
func isBlank(c, sep byte) bool { return c == ' ' || c == '\t' && sep != '\t' }

func trimLeft(line []byte, sep byte) []byte {
	for {
		switch {
		case len(line) > 0 && isBlank(line[0], sep):
			line = line[1:]
		case len(line) > 1 && string(line[:2]) == label.NoBreakSpace:
			line = line[2:]
		default:
			return line
		}
	}
}

func trimRight(field []byte, sep byte) []byte {
	for {
		switch n := len(field); {
		case n > 0 && isBlank(field[n-1], sep):
			field = field[:n-1]
		case n > 1 && string(field[n-2:]) == label.NoBreakSpace:
			field = field[:n-2]
		default:
			return field
		}
	}
}

// fieldEnd returns the place of the first separator in line, or its length. It must stay
// small enough to inline.
func fieldEnd(line []byte, sep byte) int {
	for i, c := range line {
		if c == sep && (sep != ':' || bytes.HasPrefix(line[i:], []byte("::"))) {
			return i
		}
		if sep == ' ' && c == '\t' {
			return i
		}
	}
	return len(line)
}

// unquote reads a quoted field at the start of line. end is the place of the
// separator after it.
func unquote(line []byte, sep byte) (field []byte, end int, ok bool) {
	closing := closingQuote(line)
	if closing < 0 {
		return nil, 0, false
	}
	field = line[1:closing]
	end = closing + 1
	if sep == ' ' {
		end = len(line) - len(bytes.TrimLeft(line[end:], label.NoBreakSpace))
	} else {
		end = len(line) - len(trimLeft(line[end:], sep))
	}
	if fieldEnd(line[end:], sep) > 0 { // text follows the closing quote
		return nil, 0, false
	}
	if sep == '\t' && bytes.IndexByte(field, '\t') >= 0 { // a tab separates even within quotes
		return nil, 0, false
	}
	if bytes.IndexByte(field, '"') >= 0 {
		field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
	}
	return field, end, true
}

// closingQuote finds the quote that closes the one at the start of text, or -1.
func closingQuote(text []byte) int {
	if len(text) == 0 || text[0] != '"' {
		return -1
	}
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++ // a doubled quote is text
		}
	}
	return -1
}

// TrimEmpty drops the empty fields at the end, which spreadsheets leave.
func TrimEmpty(fields [][]byte) [][]byte {
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// IsEmpty reports whether line is blank, or a row of empty cells.
func IsEmpty(line []byte) bool { return len(bytes.Trim(line, Separators+`"`+label.NoBreakSpace)) == 0 }

// AppendKey appends key as a tab-separated field. It is bare unless Split would
// then read something else.
func AppendKey(dst []byte, key string) []byte {
	if !label.NeedsQuotes(key) {
		return append(dst, key...)
	}
	return AppendQuoted(dst, key)
}

// AppendQuoted appends key in quotes, where it cannot start a comment either.
func AppendQuoted(dst []byte, key string) []byte {
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(key, `"`, `""`)...)
	return append(dst, '"')
}
