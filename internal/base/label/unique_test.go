package label

import (
	"strings"
	"testing"
)

// The wanted names are those of anndata's make_index_unique.
func TestMakeUniqueAgreesWithAnnData(t *testing.T) {
	got := strings.Join(MakeUnique(strings.Fields("a a b a-1 a a-1 b")), " ")
	if want := "a a-2 b a-1 a-3 a-1-1 b-1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
