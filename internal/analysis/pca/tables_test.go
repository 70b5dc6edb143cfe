package pca

import (
	"bufio"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	. "dmkit/internal/testkit"
)

func rewrite(text string) (string, error) {
	file, err := fileio.NewInput("in", strings.NewReader(text))
	if err != nil {
		return "", err
	}
	basis, err := ReadLoadings(file)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	w := bufio.NewWriter(&out)
	basis.WriteLoadings(w)
	err = w.Flush()
	return out.String(), err
}

func FuzzLoadings(f *testing.F) {
	f.Add("col\tPC1\tPC2\tmean\na\t0.6\t0.8\t1\nb\t0.8\t-0.6\t0\n")
	f.Fuzz(func(t *testing.T, text string) {
		if once, err := rewrite(text); err == nil && Must(rewrite(once)) != once {
			t.Fatalf("%q does not read back", once)
		}
	})
}
