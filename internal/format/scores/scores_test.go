package scores

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/fileio"
	"dmkit/internal/testkit"
)

// rewritten reads a table, multiplies its scores, and writes it.
func rewritten(t *testing.T, text string, factor float64) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in")
	testkit.Check(os.WriteFile(path, []byte(text), 0o600))
	table, err := Read([]*fileio.Source{fileio.NewSource(path, nil)}, Options{})
	if err != nil {
		return "", err
	}
	defer table.Close()
	testkit.Check(table.Update(func(_ int, scores []float64) { floats.Scale(factor, scores) }))
	var out strings.Builder
	w := bufio.NewWriter(&out)
	testkit.Check(table.WriteText(w, 17))
	testkit.Check(w.Flush())
	return out.String(), nil
}

var layouts = map[string]string{
	"row PC1 k PC2 v1\na 1 5 2 x\n":               "row PC1 k PC2 v1\na 2 5 4 x\n",
	"\"PC_1\" \"PC_2\"\n\"a\" 1 2\n":              "row PC_1 PC_2\na 2 4\n",
	",0,1,type\na,1,2,\n":                         "row 0 1 type\na 2 4 NA\n",
	"id;harmony_1;harmony_2;day7\na;0,5;2;1\n":    "id harmony_1 harmony_2 day7\na 1 4 1\n",
	"# a note\nrow PC1\na 1\nrow PC1\n#b 2\n":     "row PC1\na 2\n#b 4\n",
	"row PC1\na 1\n\xef\xbb\xbfrow PC1\nb -2e3\n": "row PC1\na 2\nb -4000\n",
}

func TestLayouts(t *testing.T) {
	for text, want := range layouts {
		got, err := rewritten(t, text, 2)
		if err != nil || strings.ReplaceAll(got, "\t", " ") != want {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "no rows",
		"row PC1\n":                "no rows",
		"a 0.5 0.25\nb 1 2\n":      `in:1: the columns are "a"`,
		"PC1 PC2\n1 2\n":           "in:1: the first column is a component",
		"row PC1 PC1\na 1 2\n":     "in:1: the heading of column 3",
		"row PC1 PC2\na 1\n":       "in:2: the line has 2 columns",
		"row PC1\na 1 2\n":         "in:2: the line has 3 columns",
		"row,PC1,PC2\na,,1\n":      `in:2: row "a": its PC1 is ""`,
		"row PC1\na inf\n":         `in:2: row "a": its PC1 is "inf"`,
		"row PC1\na 1e999\n":       `in:2: row "a": its PC1 is`,
		"row PC1\na 1\nb 2\na 3\n": `in:4: row "a" is repeated`,
	} {
		if _, err := rewritten(t, text, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

// FuzzRead holds that what is written reads back as the same.
func FuzzRead(f *testing.F) {
	for text := range layouts {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		once, err := rewritten(t, text, 1)
		if err != nil {
			return
		}
		if twice, err := rewritten(t, once, 1); twice != once {
			t.Errorf("%q, and then %q, %v", once, twice, err)
		}
	})
}
