package command

import (
	"fmt"
	"sync"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/foreign"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// checkNames makes a pass over inputs fail if the model or basis of that name knows their
// features by the other kind of names. The annotations are read only if most names are unknown.
func checkNames(inputs *foreign.Inputs, pass triplet.Pass, name string, known *triplet.Labels) triplet.Pass {
	var once sync.Once
	var mismatch error
	return steps.InParallel(pass, func(b *triplet.Batch) error {
		if len(b.Rows) == 0 {
			return nil
		}
		once.Do(func() { mismatch = compareNames(inputs, b.Cols, name, known) })
		return mismatch
	})
}

func compareNames(inputs *foreign.Inputs, cols *triplet.Labels, name string, known *triplet.Labels) error {
	keys := label.Keys((*label.List)(cols), 0)
	if 2*countKnown(keys, known) >= min(len(keys), known.Len()) {
		return nil
	}
	features, err := inputs.Annotations(sheet.Features)
	if err != nil {
		inputs.Options.Notes().Addf("warning: the features could not be compared with those of %s: %v", name, err)
		return nil
	}
	if features == nil {
		return nil
	}
	other := features.Symbols
	kind, otherKind := byID, bySymbol
	if inputs.Options.Container.Symbols {
		other = features.IDs
		kind, otherKind = bySymbol, byID
	}
	if countKnown(other, known) <= countKnown(features.Keys, known) {
		return nil
	}
	return fmt.Errorf("%s: it knows the features by %s, and the input is read by %s; give --names %s",
		name, otherKind, kind, otherKind)
}

func countKnown(keys []string, known *triplet.Labels) int {
	n := 0
	for _, key := range keys {
		_, ok := known.Find(key)
		if ok {
			n++
		}
	}
	return n
}

// Symbols returns the symbol of each feature that has one, by its key. It is for after the reading.
func Symbols(inputs *foreign.Inputs) (map[string]string, error) {
	features, err := inputs.Annotations(sheet.Features)
	if err != nil {
		return nil, err
	}
	symbols := map[string]string{}
	if features != nil {
		for i, symbol := range features.Symbols {
			symbols[features.Keys[i]] = symbol
		}
	}
	return symbols, nil
}
