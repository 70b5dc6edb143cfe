package treebuild

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/textio"
	"dmkit/pkg/tree"
)

// Comb reads names, one a line, and returns the tree that splits them off one by
// one, in that order.
func Comb(file *fileio.Input) (*tree.Outline, error) {
	if !file.Kind.IsText() {
		return nil, fmt.Errorf("%s:1: this is %s, not a list; save the names as text", file.Name, file.Kind)
	}
	var tips sheet.DistinctKeys
	lines := file.Lines()
	for lines.ScanFilled() {
		if err := tips.Admit(label.View(textio.Split(nil, lines.Bytes(), '	')[0])); err != nil {
			return nil, lines.Wrap(err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if tips.Len() < 2 {
		return nil, fmt.Errorf("%s: a comb needs two names or more; list them one a line", file.Name)
	}

	// Each stage holds one name and the next stage, except that the last holds two names.
	names := tips.List()
	last := uint32(names.Len() - 1)
	var comb tree.Outline
	var stage uint32
	for id := range last {
		stage = comb.Add(stage, "")
		comb.Add(stage, names.Key(id))
	}
	comb.Add(stage, names.Key(last))
	return &comb, nil
}

// Shuffle permutes the labels of t's tips at random, and drops the inner labels, which
// no longer mean anything.
func Shuffle(t *tree.Outline, seed int64) {
	var tips []int
	for node, inner := range t.Inner() {
		if inner {
			t.Labels[node] = ""
		} else {
			tips = append(tips, node)
		}
	}
	random.New(seed, "tree shuffle").Shuffle(len(tips), func(i, j int) {
		t.Labels[tips[i]], t.Labels[tips[j]] = t.Labels[tips[j]], t.Labels[tips[i]]
	})
}
