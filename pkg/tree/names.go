package tree

import (
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/pkg/dmcore"
)

// Named returns the tree with a distinct name for each node. Nodes keep their numbers.
//
// A labelled tip is named by its label. So is an inner node, unless another node shares
// the label, or it is a support value such as 95 or 95.3/100, or it holds a tab, a line
// break or a NUL. The rest are node1, node2 and so on, counted in order over all nodes
// that are inner or unlabelled. If a label has that form itself, the prefix gains
// underscores (node_1, node__1) until none has.
//
// It is an error if there are fewer than two nodes, if two tips share a label, if a tip's
// label holds one of those characters, or if any label is longer than 4 KiB.
func (o *Outline) Named() (*dmcore.Tree, error) {
	var uses labelUses
	for _, text := range o.Labels {
		if len(text) > label.MaxKey {
			return nil, label.Check(text)
		}
		if text != "" {
			uses.add(text)
		}
	}

	prefix := unusedPrefix(o.Labels)
	inner := o.Inner()
	names := make([]string, len(o.Labels))
	serial := 0
	for node, text := range o.Labels {
		names[node] = text
		if !inner[node] && text != "" {
			continue
		}
		serial++
		if label.Check(text) != nil || uses.isRepeated(text) || isSupport(text) {
			names[node] = prefix + strconv.Itoa(serial)
		}
	}
	named, err := dmcore.NewTree(names, o.Parents)
	if err != nil {
		return nil, fmt.Errorf("%w; correct the tree", err)
	}
	return named, nil
}

// labelUses tells the labels that occur once from those that occur more often.
type labelUses struct {
	ids      label.Dict
	repeated []bool // by id
}

func (u *labelUses) add(text string) {
	id, added := u.ids.Add(text)
	if added {
		u.repeated = append(u.repeated, false)
	} else {
		u.repeated[id] = true
	}
}

func (u *labelUses) isRepeated(text string) bool {
	id, ok := u.ids.Find(text)
	return ok && u.repeated[id]
}

// unusedPrefix returns "node" with enough underscores that no label is it and a number.
func unusedPrefix(labels []string) string {
	const base = "node"
	prefix := base
	for _, text := range labels {
		stem := strings.TrimRight(text, "0123456789")
		looksGenerated := stem != text && strings.TrimRight(stem, "_") == base
		if looksGenerated && len(stem) >= len(prefix) {
			prefix = stem + "_"
		}
	}
	return prefix
}

// isSupport reports whether a label is a number, or several such as 95.3/100.
func isSupport(text string) bool {
	for part := range strings.SplitSeq(text, "/") {
		_, err := strconv.ParseFloat(part, 64)
		if err != nil && part != "" {
			return false
		}
	}
	return true
}
