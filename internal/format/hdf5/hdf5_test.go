package hdf5

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	. "dmkit/internal/testkit"
)

// The reader is held against h5py in test/scripts/hdf5.txt.

func readAll(o *Object, depth int) (texts []string, err error) {
	if !o.IsGroup() {
		a, err := o.Array()
		if err != nil {
			return nil, err
		}
		return a.Strings(nil)
	}
	if a, err := o.Attribute("_index"); err == nil {
		texts, _ = a.Strings(nil)
	}
	names, err := o.Members()
	for _, name := range names[:min(len(names), 8*depth)] {
		member, memberErr := o.Get(name)
		var more []string
		if memberErr == nil {
			more, memberErr = readAll(member, depth-1)
		}
		texts, err = append(texts, more...), errors.Join(err, memberErr)
	}
	return texts, err
}

func read(content []byte) ([]string, error) {
	root, err := Open(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	return readAll(root, 3)
}

func TestChecksummedChunksRefuseAnyChange(t *testing.T) {
	content := Must(os.ReadFile("../../../testdata/containers/gzip.h5ad"))
	data := Must(Must(Must(Open(bytes.NewReader(content), int64(len(content)))).Get("X", "data")).Array())
	for _, c := range data.chunks {
		for at := c.address; at < c.address+c.size; at++ {
			changed := slices.Clone(content)
			changed[at]++
			if _, err := read(changed); !errors.Is(err, ErrDamaged) {
				t.Fatalf("byte %d changed: %v", at, err)
			}
		}
	}
	if texts, err := read(content); err != nil || !slices.Contains(texts, "célula 4") || len(data.chunks) < 2 {
		t.Fatalf("%q, %v", texts, err)
	}
}

// FuzzHDF5 reads every object of a file, which must end without a panic.
func FuzzHDF5(f *testing.F) {
	for _, path := range Must(filepath.Glob("../../../testdata/containers/*.h5*")) {
		f.Add(Must(os.ReadFile(path)))
	}
	for _, path := range Must(filepath.Glob("testdata/*.h5*")) {
		if filepath.Ext(path) != ".gz" {
			f.Add(Must(os.ReadFile(path)))
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if texts, _ := read(content); len(texts) > 1e6*len(content) {
			t.Fatalf("%d values from %d bytes", len(texts), len(content))
		}
	})
}
