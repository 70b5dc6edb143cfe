// Package treebuild builds trees from lists, taxonomies and coordinates.
package treebuild

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/internal/base/table"
	"dmkit/pkg/tree"
)

// tips refuses a name that is no key, or that it has seen before.
type tips struct{ label.Dict }

func (t *tips) admit(name string) error {
	if err := label.Check(name); err != nil {
		return err
	}
	if _, added := t.Add(name); !added {
		return fmt.Errorf("%.60q is listed twice; keep one line for it", name)
	}
	return nil
}

// Comb reads names, one a line, and returns the tree that splits them off one by
// one, in that order.
func Comb(file *fileio.Input) (*tree.Outline, error) {
	var names tips
	if err := table.EachListed(file, func(fields [][]byte) error { return names.admit(label.View(fields[0])) }); err != nil {
		return nil, err
	}
	if names.Len() < 2 {
		return nil, fmt.Errorf("%s: a comb needs two names or more; list them one a line", file.Name)
	}
	var comb tree.Outline
	list, stage := names.List(), uint32(0)
	for id := range uint32(list.Len()) {
		if int(id) < list.Len()-1 {
			stage = comb.Add(stage, "")
		}
		comb.Add(stage, list.Key(id))
	}
	return &comb, nil
}

// Shuffle deals the tips' labels out at random, and drops the inner labels, which
// no longer mean anything.
func Shuffle(t *tree.Outline, seed int64) {
	var places []int
	for node, inner := range t.Inner() {
		if inner {
			t.Labels[node] = ""
		} else {
			places = append(places, node)
		}
	}
	random.New(seed, "tree shuffle").Shuffle(len(places), func(i, j int) {
		t.Labels[places[i]], t.Labels[places[j]] = t.Labels[places[j]], t.Labels[places[i]]
	})
}
