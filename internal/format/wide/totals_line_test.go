package wide

import (
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/source"
	"dmkit/internal/testkit"
)

// A last line that is named like totals is no evidence, and no rule may ask for its values.
func TestLastLineOfTotalsIsNoEvidence(t *testing.T) {
	open := func(text string) error {
		return Open(&source.Matrix{Name: "t", File: testkit.Must(fileio.NewInput("t", strings.NewReader(text)))}, Options{})
	}
	if err := open("gene,a,b,c\nall;x,1,1,1\nall;y,2,2,2\nall,3,3,3\n"); err != nil {
		t.Error(err)
	}
	err := open("N_unmapped\t1\t1\t1\nN_multimapping\t2\t2\t2\ntotal\t3\t3\t3\n")
	if err == nil || !strings.Contains(err.Error(), "these look unstranded") {
		t.Errorf("got %v", err)
	}
}
