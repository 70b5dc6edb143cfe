package tree

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
)

// ReadNewick reads one tree, which messages call name. Lengths and comments are
// dropped, and underscores are kept. An unrooted tree is rooted as it is written.
func ReadNewick(name string, r io.Reader) (*Outline, error) {
	var text strings.Builder
	if _, err := io.Copy(&text, r); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	p := &parser{text: text.String()}
	if err := p.parse(); err != nil {
		before := p.text[:min(p.at, len(p.text))]
		return nil, fmt.Errorf("%s:%d:%d: %w", name, 1+strings.Count(before, "\n"), len(before)-strings.LastIndexByte(before, '\n'), err)
	}
	return &p.tree, nil
}

// A parser keeps its own stack, since a comb is as deep as it has tips.
type parser struct {
	text string
	at   int
	tree Outline
	open []bracket
	tips label.Dict
}

type bracket struct {
	node uint32
	at   int
}

const end = -1

// peek skips spaces and comments, and returns the next byte, or end. A comment
// that is never closed is not skipped.
func (p *parser) peek() int {
	depth, start := 0, p.at
	for ; p.at < len(p.text); p.at++ {
		switch c := p.text[p.at]; {
		case c == '[':
			if depth++; depth == 1 {
				start = p.at
			}
		case c == ']' && depth > 0:
			depth--
		case c > ' ' && depth == 0:
			return int(c)
		}
	}
	if depth > 0 {
		p.at = start
		return '['
	}
	return end
}

func (p *parser) parse() error {
	if c := p.peek(); c != '(' {
		if strings.HasPrefix(strings.ToUpper(p.text[p.at:min(p.at+6, len(p.text))]), "#NEXUS") {
			return errors.New("this is NEXUS; save the tree as Newick")
		}
		return errors.New("a Newick tree starts with (; check that this is the tree's file")
	}
	for {
		for p.peek() == '(' {
			p.open = append(p.open, bracket{p.add(), p.at})
			p.at++
		}
		if err := p.tip(); err != nil {
			return err
		}
		for len(p.open) > 0 && p.peek() == ')' {
			node := p.open[len(p.open)-1].node
			p.open, p.at = p.open[:len(p.open)-1], p.at+1
			if err := p.describe(node); err != nil {
				return err
			}
		}
		if p.peek() != ',' || len(p.open) == 0 {
			return p.finish()
		}
		p.at++
	}
}

func (p *parser) add() uint32 {
	if len(p.open) == 0 {
		return p.tree.Add(0, "")
	}
	return p.tree.Add(p.open[len(p.open)-1].node, "")
}

func (p *parser) tip() error {
	node, start := p.add(), p.at
	err := p.describe(node)
	name := p.tree.Labels[node]
	if err != nil || name == "" {
		return err
	}
	if err = label.Check(name); err == nil {
		if _, added := p.tips.Add(name); added {
			return nil
		}
		err = fmt.Errorf("the tip %.60q is repeated; keep one of them", name)
	}
	p.at = start
	return err
}

func (p *parser) finish() error {
	switch c := p.peek(); {
	case c == '[':
		return errors.New("this comment is never closed; the file is cut, or a label needs quotes")
	case len(p.open) > 0 && (c == end || c == ';'):
		p.at = p.open[len(p.open)-1].at
		return errors.New("this ( is never closed; the file is cut, or a label needs quotes")
	case len(p.open) == 0 && (c == ')' || c == ','):
		return fmt.Errorf("this %c is outside all brackets; a ( is missing, or a label needs quotes", c)
	case c == ';':
		if p.at++; p.peek() != end {
			return errors.New("there is more after the tree; keep one tree in the file")
		}
	case c != end:
		return fmt.Errorf("%q is out of place; a comma is missing, or a label needs quotes", p.text[p.at:p.at+1])
	}
	return nil
}

// describe reads a node's label and length.
func (p *parser) describe(node uint32) error {
	if p.peek() != '\'' {
		p.tree.Labels[node] = p.word()
	} else if err := p.quoted(node); err != nil {
		return err
	}
	for p.peek() == ':' { // some programs add a support value as another field
		p.at++
		p.peek()
		start := p.at
		length := p.word()
		if _, err := strconv.ParseFloat(length, 64); errors.Is(err, strconv.ErrSyntax) && length != "" && length != "NA" {
			p.at = start
			return fmt.Errorf("%.40q is not a branch length; a label that holds a colon needs quotes", length)
		}
	}
	return nil
}

// joinLines undoes the wrapping of long lines, which some programs do anywhere.
var joinLines = strings.NewReplacer("\r", "", "\n", "")

func (p *parser) word() string {
	n := strings.IndexAny(p.text[p.at:], "(),:;[]")
	if n < 0 {
		n = len(p.text) - p.at
	}
	word := strings.Trim(p.text[p.at:p.at+n], " \t\r\n")
	if p.at += n; strings.ContainsAny(word, "\r\n") {
		return joinLines.Replace(word)
	}
	return word
}

func (p *parser) quoted(node uint32) error {
	for i := p.at + 1; i < len(p.text); i++ {
		if p.text[i] != '\'' {
			continue
		}
		if i++; i == len(p.text) || p.text[i] != '\'' {
			p.tree.Labels[node], p.at = joinLines.Replace(strings.ReplaceAll(p.text[p.at+1:i-1], "''", "'")), i
			return nil
		}
	}
	return errors.New("this quote is never closed; the file is cut, or a quote in a label is not doubled")
}

// WriteNewick writes the tree on one line, without lengths.
func (o *Outline) WriteNewick(w io.Writer) error {
	if len(o.Labels) < 2 {
		return errors.New("a tree needs at least one tip")
	}
	first, next := make([]uint32, len(o.Labels)), make([]uint32, len(o.Labels)) // 0 is none
	for node := uint32(len(o.Labels) - 1); node > 0; node-- {
		first[o.Parents[node]], next[node] = node, first[o.Parents[node]]
	}
	out := bufio.NewWriter(w)
	put := func(text string) { _, _ = out.WriteString(text) } // out keeps its error
	for node := uint32(0); ; node = next[node] {
		for ; first[node] != 0; node = first[node] {
			put("(")
		}
		for put(quote(o.Labels[node])); next[node] == 0; put(quote(o.Labels[node])) {
			if node == 0 {
				put(";\n")
				return out.Flush()
			}
			put(")")
			node = o.Parents[node]
		}
		put(",")
	}
}

func quote(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`()[]':;,"`, r) }) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
