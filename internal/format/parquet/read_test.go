package parquet

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"strings"
	"testing"
)

// sample reads a file of testdata, which hyparquet-writer wrote.
func sample(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name + ".parquet")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func textOf(data []byte) (string, error) {
	var out strings.Builder
	text := &textWriter{w: bufio.NewWriter(&out)}
	err := text.writeTable(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	return out.String(), err
}

func TestRowGroupsBecomeText(t *testing.T) {
	got, err := textOf(sample(t, "long"))
	if want := "sample\tfeature\tvalue\na\tx\t1\nb\tx\t2\na\ty\t3\n"; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestFaults(t *testing.T) {
	for want, data := range map[string][]byte{
		`row 3: "value" is null`: sample(t, "null"),
		"cut short":              sample(t, "long")[:100],
	} {
		if _, err := textOf(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add(sample(f, "long"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := textOf(data)
		if err == nil && !strings.HasSuffix(text, "\n") {
			t.Errorf("%q ends within a line", text)
		}
	})
}

func TestNullIsMissingInASheet(t *testing.T) {
	data := sample(t, "null")
	columns, err := readColumns(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil || len(columns) != 3 || columns[2].Heading != "value" || columns[2].Values[2] != "" || columns[0].Values[2] == "" {
		t.Errorf("got %+v, %v", columns, err)
	}
}
