package sheet

import (
	"bufio"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/workbook"
)

func wholeSheet(text string) (string, error) {
	file, err := fileio.NewInput("in", strings.NewReader(text))
	if err != nil {
		return "", err
	}
	t, err := InFile(file, workbook.Options{}).Table("", label.Of("a", "b"))
	if err != nil {
		return "", err
	}
	var out strings.Builder
	w := bufio.NewWriter(&out)
	Beside(&Table{Keys: []string{"b"}, Columns: []Column{{Heading: "own", Values: []string{"x"}}}}, t, nil).Write(w)
	err = w.Flush()
	return strings.ReplaceAll(out.String(), "\t", " "), err
}

func TestWholeSheet(t *testing.T) {
	const want = "row own n\nb x 2\na NA 1\n"
	for _, text := range []string{
		"key,n\nz,0\na,1\nb,2\na,1\n",
		"My study,\nn,key\n1,a\n2,b\n",
		"# made by hand\n#SampleID\tn\n#q2:types\tnumeric\na\t1\nb\t2\n",
		"n\na\t1\nb\t2\n",
	} {
		if got, err := wholeSheet(text); got != want {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"a,1\nb,2\n": "in:1: the sheet has no header", "k,n\na,1\na,2\n": "in:3:"} {
		if _, err := wholeSheet(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func FuzzWholeSheet(f *testing.F) {
	f.Add("key,n\nz,0\na,1\nb,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := wholeSheet(text); err == nil && strings.Count(got, "\n") > 3 {
			t.Errorf("%q gives more lines than there are keys: %q", text, got)
		}
	})
}
