package tree

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"dmkit/internal/base/label"
)

// WriteNewick writes the tree on one line, without branch lengths. Labels that hold
// spaces or punctuation are quoted. It is an error if there are fewer than two nodes.
func (o *Outline) WriteNewick(w io.Writer) error {
	if len(o.Labels) < 2 {
		return errors.New("a tree needs at least one tip")
	}
	firstChild, nextSibling := o.links()
	out := bufio.NewWriter(w)
	put := func(text string) { _, _ = out.WriteString(text) } // Flush returns the error

	// Each round goes down to a tip, and up again to a node that has a further sibling.
	const root = 0
	node := uint32(root)
	for {
		for firstChild[node] != noNode {
			put("(")
			node = firstChild[node]
		}
		put(quote(o.Labels[node]))
		for node != root && nextSibling[node] == noNode {
			node = o.Parents[node]
			put(")")
			put(quote(o.Labels[node]))
		}
		if node == root {
			put(";\n")
			return out.Flush()
		}
		put(",")
		node = nextSibling[node]
	}
}

// noNode is the number of the root, which is no node's child or sibling.
const noNode = 0

// links returns each node's first child and next sibling, or noNode.
func (o *Outline) links() (firstChild, nextSibling []uint32) {
	firstChild = make([]uint32, len(o.Labels))
	nextSibling = make([]uint32, len(o.Labels))
	for node := uint32(len(o.Labels) - 1); node > 0; node-- {
		parent := o.Parents[node]
		nextSibling[node] = firstChild[parent]
		firstChild[parent] = node
	}
	return firstChild, nextSibling
}

func quote(text string) string {
	if !strings.ContainsFunc(text, needsQuotes) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

func needsQuotes(r rune) bool {
	return r <= ' ' || strings.ContainsRune(`()[]':;,"`+label.NoBreakSpace, r)
}
