package tree

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
)

// ReadNewick reads all of r, which must be one tree in Newick, as uncompressed text.
// Nodes are numbered in the order in which they start, so parents come before children.
//
// Branch lengths and [comments] are dropped, and the final semicolon may be missing. A
// label may be in single quotes, with any quote in it doubled. Underscores are kept, not
// turned into spaces. An unrooted tree is rooted as it is written. Two tips may not share
// a label, but a tip may have none.
//
// name is what errors call the input. Those of syntax start with name:line:column.
func ReadNewick(name string, r io.Reader) (*Outline, error) {
	var text strings.Builder
	if _, err := io.Copy(&text, r); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	p := &parser{lexer: lexer{text: text.String()}}
	if err := p.parse(); err != nil {
		line, column := p.position()
		return nil, fmt.Errorf("%s:%d:%d: %w", name, line, column, err)
	}
	return &p.tree, nil
}

// A parser builds an Outline. When it fails, it leaves its lexer at the fault.
type parser struct {
	lexer
	tree Outline
	// open is the stack of unclosed brackets. It stands in for recursion, since a comb
	// is as deep as it has tips.
	open []bracket
	tips label.Dict
}

// A bracket is the ( that starts an inner node.
type bracket struct {
	node   uint32
	offset int
}

func (p *parser) parse() error {
	p.skipBlanks()
	if p.peek() != '(' {
		return p.notNewick()
	}
	// Each round takes one tip, with the brackets that open before it and close after it.
	for {
		p.openBrackets()
		if err := p.readTip(); err != nil {
			return err
		}
		if err := p.closeBrackets(); err != nil {
			return err
		}
		if p.peek() != ',' || len(p.open) == 0 {
			return p.finish()
		}
		p.advance(1)
	}
}

func (p *parser) notNewick() error {
	const nexus = "#NEXUS"
	rest := p.rest()
	head := rest[:min(len(nexus), len(rest))]
	if strings.ToUpper(head) == nexus {
		return errors.New("this is NEXUS; save the tree as Newick")
	}
	return errors.New("a Newick tree starts with (; check that this is the tree's file")
}

// addNode adds a node under the innermost open bracket, or else the root.
func (p *parser) addNode() uint32 {
	if len(p.open) == 0 {
		return p.tree.Add(0, "")
	}
	return p.tree.Add(p.innermost().node, "")
}

func (p *parser) innermost() bracket { return p.open[len(p.open)-1] }

func (p *parser) openBrackets() {
	for p.peek() == '(' {
		node := p.addNode()
		p.open = append(p.open, bracket{node: node, offset: p.offset})
		p.advance(1)
	}
}

func (p *parser) closeBrackets() error {
	for len(p.open) > 0 && p.peek() == ')' {
		node := p.innermost().node
		p.open = p.open[:len(p.open)-1]
		p.advance(1)
		if err := p.readLabelAndLengths(node); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readTip() error {
	start := p.offset
	node := p.addNode()
	if err := p.readLabelAndLengths(node); err != nil {
		return err
	}
	if err := p.admitTip(p.tree.Labels[node]); err != nil {
		p.offset = start
		return err
	}
	return nil
}

// admitTip refuses a label that could not stand for exactly one feature.
func (p *parser) admitTip(name string) error {
	if name == "" {
		return nil
	}
	if err := label.Check(name); err != nil {
		return err
	}
	_, added := p.tips.Add(name)
	if !added {
		return fmt.Errorf("the tip %.60q is repeated; keep one of them", name)
	}
	return nil
}

func (p *parser) readLabelAndLengths(node uint32) error {
	text, err := p.readLabel()
	if err != nil {
		return err
	}
	p.tree.Labels[node] = text

	// There may be several, since some programs add a support value as another field.
	for p.peek() == ':' {
		p.advance(1)
		start := p.offset
		length := p.readWord()
		if !isLength(length) {
			p.offset = start
			return fmt.Errorf("%.40q is not a branch length; a label that holds a colon needs quotes", length)
		}
	}
	return nil
}

// isLength reports whether a word is a number or a missing value. A number that is out
// of range will do, since it is dropped.
func isLength(word string) bool {
	if word == "" || word == "NA" {
		return true
	}
	_, err := strconv.ParseFloat(word, 64)
	return !errors.Is(err, strconv.ErrSyntax)
}

// finish is called where no further tip follows. It checks that the tree is whole, and
// that the text ends with it.
func (p *parser) finish() error {
	next := p.peek()
	inBrackets := len(p.open) > 0
	switch {
	case next == '[':
		return errors.New("this comment is never closed; the file is cut, or a label needs quotes")
	case inBrackets && (next == endOfText || next == ';'):
		p.offset = p.innermost().offset
		return errors.New("this ( is never closed; the file is cut, or a label needs quotes")
	case !inBrackets && (next == ')' || next == ','):
		return fmt.Errorf("this %c is outside all brackets; a ( is missing, or a label needs quotes", next)
	case next == ';':
		p.advance(1)
		if p.peek() != endOfText {
			return errors.New("there is more after the tree; keep one tree in the file")
		}
	case next != endOfText:
		return fmt.Errorf("%q is out of place; a comma is missing, or a label needs quotes", p.rest()[:1])
	}
	return nil
}
