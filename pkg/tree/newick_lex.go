package tree

import (
	"errors"
	"strings"

	"dmkit/internal/base/label"
)

// A lexer goes through Newick text. Every move ends by skipping the spaces and comments
// that follow, so that it always rests on a token.
type lexer struct {
	text   string
	offset int
}

// endOfText is what peek returns in place of a byte.
const endOfText = -1

func (l *lexer) peek() int {
	if l.offset == len(l.text) {
		return endOfText
	}
	return int(l.text[l.offset])
}

func (l *lexer) rest() string { return l.text[l.offset:] }

// position counts from 1, and the column in bytes.
func (l *lexer) position() (line, column int) {
	before := l.text[:l.offset]
	line = 1 + strings.Count(before, "\n")
	column = len(before) - strings.LastIndexByte(before, '\n')
	return line, column
}

// advance moves past a token of n bytes.
func (l *lexer) advance(n int) {
	l.offset += n
	l.skipBlanks()
}

// skipBlanks skips spaces, control characters and comments, which may be nested. It stops
// at the [ of a comment that is never closed, for the parser to report.
func (l *lexer) skipBlanks() {
	depth := 0
	commentStart := 0
	for ; l.offset < len(l.text); l.offset++ {
		c := l.text[l.offset]
		switch {
		case c == '[':
			if depth == 0 {
				commentStart = l.offset
			}
			depth++
		case c == ']' && depth > 0:
			depth--
		case c > ' ' && depth == 0:
			return
		}
	}
	if depth > 0 {
		l.offset = commentStart
	}
}

// joinLines undoes the wrapping of long lines, which some programs do anywhere.
var joinLines = strings.NewReplacer("\r", "", "\n", "")

// readLabel reads a label, quoted or not. It is "" if there is none.
func (l *lexer) readLabel() (string, error) {
	if l.peek() == '\'' {
		return l.readQuoted()
	}
	return l.readWord(), nil
}

// readWord reads up to the next punctuation. Spaces and quotes within a word are kept.
func (l *lexer) readWord() string {
	rest := l.rest()
	n := strings.IndexAny(rest, "(),:;[]")
	if n < 0 {
		n = len(rest)
	}
	l.advance(n)
	word := strings.Trim(rest[:n], " \t\r\n"+label.NoBreakSpace)
	if strings.ContainsAny(word, "\r\n") { // Replace would copy every word
		return joinLines.Replace(word)
	}
	return word
}

// readQuoted reads a label in single quotes, in which a doubled quote stands for one.
func (l *lexer) readQuoted() (string, error) {
	rest := l.rest()
	for i := 1; i < len(rest); i++ {
		if rest[i] != '\'' {
			continue
		}
		if strings.HasPrefix(rest[i:], "''") {
			i++
			continue
		}
		l.advance(i + 1)
		return joinLines.Replace(strings.ReplaceAll(rest[1:i], "''", "'")), nil
	}
	return "", errors.New("this quote is never closed; the file is cut, or a quote in a label is not doubled")
}
