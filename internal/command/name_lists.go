package command

import (
	"bytes"
	"crypto/sha256"
	"io"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/format/matrix"
)

// reserveNameLists arranges for the lists of names beside the matrix at path.
func reserveNameLists(env *cli.Env, path string, opts *matrix.Options) error {
	if cli.IsStdout(path) || fileio.IsStream(path) {
		env.Note("warning: the names of the rows and columns are lost; with -o FILE they go beside it")
		return nil
	}
	for _, list := range fileio.SharedLists(path) {
		if err := env.Reserve(list); err != nil {
			return err
		}
	}
	opts.WriteNames = func(rows, cols *matrix.Order) error {
		return writeNameLists(env, path, [2]*matrix.Order{rows, cols})
	}
	return nil
}

// writeNameLists gives the shared lists to the matrix at path. Other matrices of its stem keep
// their names: in those lists if they are the same, and otherwise in lists of their own.
func writeNameLists(env *cli.Env, path string, orders [2]*matrix.Order) error {
	shared := fileio.SharedLists(path)
	old, hasOld := shared.Find()
	others := fileio.Namesakes(path)
	same := len(others) > 0 && hasOld && listHolds(old[0], orders[0]) && listHolds(old[1], orders[1])

	for axis, list := range shared {
		if same && old[axis] == list { // and not a compressed copy
			continue
		}
		file, err := env.CreateReserved(list)
		if err != nil {
			return err
		}
		if err := orders[axis].WriteKeys(file); err != nil {
			return err
		}
	}
	for _, outdated := range fileio.OwnLists(path) {
		env.RemoveOnSuccess(outdated)
	}
	if same {
		return nil
	}
	for _, other := range others {
		if !hasOld {
			env.Notef("warning: %s and %s name %s, but would be taken for those of %s too; rename one matrix",
				shared[0], shared[1], path, other)
			continue
		}
		if err := saveNameLists(env, old, other); err != nil {
			return err
		}
	}
	return nil
}

// saveNameLists copies the shared lists to those that belong to the matrix at path alone.
func saveNameLists(env *cli.Env, shared fileio.NameLists, path string) error {
	own := fileio.OwnLists(path)
	for axis, list := range own {
		file, err := env.Create(list)
		if err != nil {
			return err
		}
		if err := copyList(file, shared[axis]); err != nil {
			return err
		}
	}
	env.Notef("warning: %s has other names, which move to %s and %s; tell programs other than dmkit",
		path, own[0], own[1])
	return nil
}

// listHolds reports whether the list at path can be read, and has just the keys of order.
func listHolds(path string, order *matrix.Order) bool {
	stored := sha256.New()
	if err := copyList(stored, path); err != nil {
		return false
	}
	wanted := sha256.New()
	_ = order.WriteKeys(wanted) // a hash does not fail
	return bytes.Equal(stored.Sum(nil), wanted.Sum(nil))
}

func copyList(w io.Writer, path string) error {
	list, err := fileio.Open(path, nil)
	if err != nil {
		return err
	}
	defer list.Close()
	_, err = io.Copy(w, list)
	return err
}
