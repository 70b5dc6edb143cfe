package wide

import (
	"io"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
)

func asTriplets(text string) (string, error) {
	file, err := fileio.NewInput("in", strings.NewReader(text))
	if err != nil {
		return "", err
	}
	defer file.Close()
	triplets, err := PairsAsTriplets(file, nil)
	if err != nil {
		return "", err
	}
	converted, err := io.ReadAll(triplets)
	return string(converted), err
}

func TestPairs(t *testing.T) {
	got, err := asTriplets("# edges\r\nUser ID,Item ID\r\n1,\"a \"\"b\"\"\"\r\nuser,item\r\n")
	if want := "\"1\"\t\"a \"\"b\"\"\"\t1\n\"user\"\t\"item\"\t1\n"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzPairs(f *testing.F) {
	f.Add("user item\nu #a\nu \"b c\"\n")
	f.Fuzz(func(t *testing.T, text string) {
		converted, _ := asTriplets(text)
		for line := range strings.Lines(converted) {
			fields := textio.Split(nil, []byte(strings.TrimSuffix(line, "\n")), '\t')
			if len(fields) != 3 || string(fields[2]) != "1" {
				t.Errorf("%q gives the line %q", text, line)
			}
		}
	})
}
