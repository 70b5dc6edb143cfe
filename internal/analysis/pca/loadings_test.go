package pca

import (
	"bufio"
	"os"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	. "dmkit/internal/testkit"
)

const samples = "../../../testdata/formats/v1/"

func readText(text string) (*Basis, error) {
	file, err := fileio.NewInput("in", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return ReadLoadings(file)
}

func written(b *Basis) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	b.WriteLoadings(w)
	Check(w.Flush())
	return text.String()
}

func TestSamplesReadBackExactly(t *testing.T) {
	const latestBasis = "../v2/counts.basis"
	for name, latest := range map[string]string{
		"plain.loadings": "plain.loadings", "counts.basis": latestBasis, latestBasis: latestBasis,
	} {
		text := string(Must(os.ReadFile(samples + name)))
		if got := written(Must(readText(text))); got != string(Must(os.ReadFile(samples+latest))) {
			t.Errorf("%s reads back as\n%s", name, got)
		}
	}
}

func TestACutOrDamagedBasisIsRefused(t *testing.T) {
	text := strings.TrimSuffix(string(Must(os.ReadFile(samples+"counts.basis"))), "\n")
	for end := range len(text) {
		if _, err := readText(text[:end]); err == nil {
			t.Errorf("the first %d bytes pass for a basis", end)
		}
	}
	for want, damaged := range map[string]string{
		"newer than this program": strings.Replace(text, "#dmkit-basis\t", "#dmkit-basis\t9", 1),
		"more after the end line": text + "\n" + text,
		"no term of a design":     strings.Replace(text, "#depth", "#width", 1),
		"a level is repeated":     strings.Replace(text, "\tgroup\tb\t", "\tgroup\ta\t", 1),
	} {
		if _, err := readText(damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

// Whatever is read must be fit to project with, and be written so that it reads back.
func FuzzReadLoadings(f *testing.F) {
	f.Add("col\tPC1\tmean\na\t0.6\t1\nb\t-0.8\t0\n")
	f.Add(string(Must(os.ReadFile(samples + "counts.basis"))))
	f.Fuzz(func(t *testing.T, text string) {
		b, err := readText(text)
		if err != nil {
			return
		}
		if rows := b.weights()[0].rows(); rows != b.design.Width()+b.features.Len() {
			t.Fatalf("%d rows of weights for %d terms and %d features", rows, b.design.Width(), b.features.Len())
		}
		if written(Must(readText(written(b)))) != written(b) {
			t.Fatal("the basis does not read back")
		}
	})
}
