package textio

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// readLines reads to the end, and checks the numbers of the lines on the way.
func readLines(t *testing.T, r io.Reader) ([]string, error) {
	t.Helper()
	var all []string
	lines := NewLines("in", r)
	for lines.Scan() {
		all = append(all, string(lines.Bytes()))
		place := fmt.Sprintf("in:%d: EOF", len(all))
		if err := lines.Wrap(io.EOF); err.Error() != place || !errors.Is(err, io.EOF) {
			t.Fatalf("line %d is at %v", len(all), err)
		}
	}
	if lines.Scan() {
		t.Fatalf("Scan goes on after it stopped, with %.20q", lines.Bytes())
	}
	return all, lines.Err()
}

func TestLineEnds(t *testing.T) {
	for text, want := range map[string][]string{
		"":                nil,
		"\n":              {""},
		"a":               {"a"},
		"a\n\n b\t\n":     {"a", "", " b\t"},
		"a\r\n\r\nb\r":    {"a", "", "b"},
		"a\r\r\n\rb\rc\n": {"a", "\rb\rc"},
	} {
		got, err := readLines(t, iotest.OneByteReader(strings.NewReader(text)))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestLongLines(t *testing.T) {
	digits := strings.Repeat("0123456789", lineBufferSize)
	for _, buffers := range []int{1, 2, 5} {
		for extra := -2; extra <= 1; extra++ {
			length := buffers*lineBufferSize + extra
			want := []string{digits[:length], "short", digits[3:][:length]}
			for _, end := range []string{"\n", "\r\n"} {
				for _, last := range []string{"", end} {
					got, err := readLines(t, strings.NewReader(strings.Join(want, end)+last))
					if err != nil || !slices.Equal(got, want) {
						t.Errorf("lines of %d bytes that end in %q and %q differ: %v", length, end, last, err)
					}
				}
			}
		}
	}
}

// A failsOnce gives its error and then ends, so that a reader which asks again goes on.
type failsOnce struct{ err error }

func (f *failsOnce) Read([]byte) (int, error) {
	err := f.err
	f.err = io.EOF
	return 0, err
}

func TestAReadErrorNamesTheLineThatItCut(t *testing.T) {
	for _, partial := range []string{"", "c", strings.Repeat("c", 3*lineBufferSize)} {
		got, err := readLines(t, io.MultiReader(
			strings.NewReader("a\nb\n"+partial), &failsOnce{io.ErrUnexpectedEOF}, strings.NewReader("d\n")))
		if !slices.Equal(got, []string{"a", "b"}) {
			t.Errorf("cut after %d bytes: got %.10q", len(partial), got)
		}
		if !errors.Is(err, io.ErrUnexpectedEOF) || err.Error() != "in:3: unexpected EOF" {
			t.Errorf("cut after %d bytes: %v", len(partial), err)
		}
	}
}

// The first # of the text becomes a run that can end anywhere in a buffer or two.
func FuzzLines(f *testing.F) {
	f.Add("a\r\n\nb", uint32(0))
	f.Add("#\r\nb\n", uint32(lineBufferSize-1))
	f.Add("a\n#", uint32(2*lineBufferSize))
	f.Fuzz(func(t *testing.T, text string, run uint32) {
		text = strings.Replace(text, "#", strings.Repeat("x", int(run%(3*lineBufferSize))), 1)
		var want []string
		for line := range strings.Lines(text) {
			want = append(want, strings.TrimRight(line, "\r\n"))
		}
		got, err := readLines(t, iotest.DataErrReader(strings.NewReader(text)))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("got %.20q, %v; want %.20q", got, err, want)
		}
	})
}
