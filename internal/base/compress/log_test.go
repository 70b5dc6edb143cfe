package compress

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestLogEndsInWholeLines(t *testing.T) {
	const line = "seven..\tbytes\n"
	text := strings.Repeat(line, 3*logFrame/len(line))
	for _, cut := range []int{5, len(line), logFrame, logFrame + 1, logFrame + 30, 2*logFrame + 3} {
		var file bytes.Buffer
		w, _ := NewWriter(&file, "gz")
		log := NewLog(w)
		_, _ = log.Write([]byte(text[:cut/2]))
		_, _ = log.Write([]byte(text[cut/2 : cut]))
		want := text[:cut-cut%len(line)]
		if kept := log.Salvage(); kept != (want != "") {
			t.Errorf("cut at %d: Salvage gives %v", cut, kept)
		}
		r, err := gzip.NewReader(&file)
		if err != nil {
			t.Fatal(err)
		}
		got, err := io.ReadAll(r)
		if err != nil || string(got) != want {
			t.Errorf("cut at %d: got %d bytes and %v, want %d", cut, len(got), err, len(want))
		}
	}
}
