package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// openSample opens a file that testdata/rare.py wrote.
func openSample(name string) (*Object, error) {
	content := Must(os.ReadFile("testdata/" + name))
	return Open(bytes.NewReader(content), int64(len(content)))
}

func TestUnclosedFileIsRefused(t *testing.T) {
	if _, err := openSample("unclosed.h5"); !errors.Is(err, errUnclosed) {
		t.Errorf("got %v, want %v", err, errUnclosed)
	}
}

func TestShuffleGoesByItsOwnElementSize(t *testing.T) {
	array := Must(Must(Must(openSample("rare.h5")).Get("texts")).Array())
	texts := Must(array.Strings(nil))
	for i := range 40 {
		if want := fmt.Sprint("t", i); texts[i] != want {
			t.Errorf("got %q, want %q", texts[i], want)
		}
	}
}

func TestCompressedGroupIsRefusedByName(t *testing.T) {
	_, err := Must(openSample("rare.h5")).Get("compressed", "link0")
	if err == nil || !strings.Contains(err.Error(), "members is compressed") {
		t.Errorf("got %v", err)
	}
}
