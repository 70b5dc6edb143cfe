package compress

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// numberLines makes lines whose starts repeat for up to `shared` bytes, and whose ends have up to `own` digits.
func numberLines(r *rand.Rand, size, shared, own int) []byte {
	var text []byte
	start := strings.Repeat("7", shared)
	for len(text) < size {
		text = append(text, start[:r.IntN(shared+1)]...)
		for range r.IntN(own + 1) {
			text = append(text, byte('0'+r.IntN(10)))
		}
		text = append(text, '\n')
	}
	return text[:size]
}

func unpack(t *testing.T, frames []byte) []byte {
	t.Helper()
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		t.Fatal(err)
	}
	defer decoder.Close()
	plain, err := decoder.DecodeAll(frames, nil)
	if err != nil {
		t.Fatal(err)
	}
	return plain
}

func TestLineFramesAreZstd(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var frames, want []byte
	for _, size := range []int{blockSize - 1, blockSize, blockSize + 1, 3*blockSize + 17} {
		for _, shape := range [][2]int{{4, 4}, {20, 1}, {20, 12}, {90, 90}, {600, 10}, {300, 200}} {
			plain := numberLines(r, size, shape[0], shape[1])
			frame, suits := appendLines(frames, plain)
			if !suits {
				t.Fatalf("%d bytes of shape %v were declined", size, shape)
			}
			frames, want = frame, append(want, plain...)
		}
	}
	if !bytes.Equal(unpack(t, frames), want) {
		t.Error("the Go decoder gives other text")
	}
	if _, err := exec.LookPath("zstd"); err != nil {
		t.Skip("no zstd command")
	}
	reference := exec.CommandContext(t.Context(), "zstd", "-dc")
	reference.Stdin = bytes.NewReader(frames)
	if got, err := reference.Output(); err != nil || !bytes.Equal(got, want) {
		t.Errorf("zstd gives other text, or fails: %v", err)
	}
}

// The lineCoder takes only what it makes smaller than the search would.
func TestFramesAreNoLargerThanWithASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for name, test := range map[string]struct {
		key   func(col int) string
		suits bool
	}{
		"integers": {func(col int) string { return fmt.Sprint(col) }, true},
		"gene IDs": {func(col int) string { return fmt.Sprintf("ENSG%011d", 13*col) }, true},
		"hashes":   {func(col int) string { return fmt.Sprintf("%016x", uint64(col)*0x9e3779b97f4a7c15) }, false},
	} {
		var plain []byte
		for row := range 20 {
			for col := 0; col < 20000; col += 1 + r.IntN(30) {
				plain = fmt.Appendf(plain, "cell%d\t%s\t%.7g\n", row, test.key(col), r.NormFloat64())
			}
		}
		encoder, err := zstdEncoder()
		if err != nil {
			t.Fatal(err)
		}
		frame, suits := appendLines(nil, plain)
		if searched := len(encoder.EncodeAll(plain, nil)); suits != test.suits || len(frame) > searched {
			t.Errorf("%s: suits is %t, with %d bytes against %d", name, suits, len(frame), searched)
		}
	}
}

// Each # of the pattern becomes a random digit, in copies that fill a block or two.
func FuzzLines(f *testing.F) {
	f.Add([]byte("12\t3##\t0.######\n"), uint16(3000))
	f.Add([]byte("\n\n\n\n\n#\n"), uint16(60000))
	f.Add([]byte("ab\nab\nab##\n\nab\x00"), uint16(500))
	f.Add([]byte(strings.Repeat("1\n", 700)+"##"), uint16(65535))
	f.Fuzz(func(t *testing.T, pattern []byte, size uint16) {
		if len(pattern) == 0 {
			return
		}
		r, plain := rand.New(rand.NewPCG(uint64(size), 0)), make([]byte, 4*int(size))
		for i := range plain {
			if plain[i] = pattern[i%len(pattern)]; plain[i] == '#' {
				plain[i] = byte('0' + r.IntN(10))
			}
		}
		if frame, suits := appendLines(nil, plain); suits && !bytes.Equal(unpack(t, frame), plain) {
			t.Error("the frame holds other text")
		}
	})
}
