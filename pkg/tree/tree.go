// Package tree reads and writes Newick, and names a tree's nodes for dmcore.
package tree

import (
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/pkg/dmcore"
)

// An Outline is a tree as a file has it. Node 0 is the root, every node comes
// after its parent, and a label may be empty or repeated. The zero value is empty.
type Outline struct {
	Labels  []string
	Parents []uint32
}

// Add appends a node and returns its number. The first is the root, whose parent is 0.
func (o *Outline) Add(parent uint32, label string) uint32 {
	o.Labels, o.Parents = append(o.Labels, label), append(o.Parents, parent)
	return uint32(len(o.Labels) - 1)
}

// Inner reports for each node whether it has children.
func (o *Outline) Inner() []bool {
	inner := make([]bool, len(o.Parents))
	for _, parent := range o.Parents[min(1, len(inner)):] {
		inner[parent] = true
	}
	return inner
}

// Named gives each node a distinct name. A tip has its label. So has an inner node,
// if no other node shares it and it is not a support value. The rest are node1,
// node2 and so on, counted over all inner or unlabelled nodes in order; the prefix
// gains underscores until no label is of that form.
func (o *Outline) Named() (*dmcore.Tree, error) {
	var labels label.Dict
	var repeated []bool
	prefix := "node"
	for _, text := range o.Labels {
		if text == "" {
			continue
		}
		if len(text) > label.MaxKey {
			return nil, label.Check(text)
		}
		if id, added := labels.Add(text); added {
			repeated = append(repeated, false)
		} else {
			repeated[id] = true
		}
		if stem := strings.TrimRight(text, "0123456789"); stem != text && len(stem) >= len(prefix) && strings.TrimRight(stem, "_") == "node" {
			prefix = stem + "_"
		}
	}

	names, inner, count := make([]string, len(o.Labels)), o.Inner(), 0
	for node, text := range o.Labels {
		names[node] = text
		if !inner[node] && text != "" {
			continue
		}
		count++
		if id, _ := labels.Find(text); label.Check(text) != nil || repeated[id] || isSupport(text) {
			names[node] = prefix + strconv.Itoa(count)
		}
	}
	t, err := dmcore.NewTree(names, o.Parents)
	if err != nil {
		return nil, fmt.Errorf("%w; correct the tree", err)
	}
	return t, nil
}

// isSupport reports whether a label is a number, or several such as 95.3/100.
func isSupport(text string) bool {
	for part := range strings.SplitSeq(text, "/") {
		if _, err := strconv.ParseFloat(part, 64); err != nil && part != "" {
			return false
		}
	}
	return true
}
