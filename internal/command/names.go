package command

import (
	"fmt"
	"sync"

	"dmkit/internal/cli"
	"dmkit/internal/format/steps"
	"dmkit/pkg/triplet"
)

// CheckNames makes a pass over the operands fail if the model or basis of that name knows their
// features by the other kind of names. The annotations are read only if most names are unknown.
func (in *InputFlags) CheckNames(env *cli.Env, pass triplet.Pass, name string, known *triplet.Labels) triplet.Pass {
	var once sync.Once
	var mismatch error
	return steps.InParallel(pass, func(b *triplet.Batch) error {
		if len(b.Rows) == 0 {
			return nil
		}
		once.Do(func() { mismatch = in.compareNames(env, b.Cols, name, known) })
		return mismatch
	})
}

func (in *InputFlags) compareNames(env *cli.Env, cols *triplet.Labels, name string, known *triplet.Labels) error {
	keys := make([]string, cols.Len())
	for i := range keys {
		keys[i] = cols.Key(uint32(i))
	}
	if 2*countKnown(keys, known) >= min(len(keys), known.Len()) {
		return nil
	}
	origin, err := in.Origin(env)
	if err != nil {
		env.Notef("warning: the features' names could not be compared with those of %s: %v", name, err)
		return nil
	}
	if origin.Var == nil {
		return nil
	}
	other := origin.Var.Symbols
	otherKind := bySymbol
	if *in.names == bySymbol {
		other = origin.Var.IDs
		otherKind = byID
	}
	if countKnown(other, known) <= countKnown(origin.Var.Keys, known) {
		return nil
	}
	return fmt.Errorf("%s: it knows the features by %s, and the input is read by %s; give --names %s",
		name, otherKind, *in.names, otherKind)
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
func (in *InputFlags) Symbols(env *cli.Env) (map[string]string, error) {
	origin, err := in.Origin(env)
	if err != nil {
		return nil, err
	}
	symbols := map[string]string{}
	if origin.Var != nil {
		for i, symbol := range origin.Var.Symbols {
			symbols[origin.Var.Keys[i]] = symbol
		}
	}
	return symbols, nil
}
