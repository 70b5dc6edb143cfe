package dmcore_test

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

func text(file interface{ Write(io.Writer) error }) string {
	var b strings.Builder
	Check(file.Write(&b))
	return b.String()
}

func readStats(s string) (*dmcore.Stats, error) {
	return dmcore.ReadStats(nil, "in", strings.NewReader(s), nil)
}

func readModel(s string) (*dmcore.Model, error) { return dmcore.ReadModel("in", strings.NewReader(s)) }

func TestShardsMergeExactly(t *testing.T) {
	forAll(t, func(t *rapid.T, m Matrix) {
		m = append(m, Scaled(m[0], 1e13)) // whose cross products pass 64 bits
		half := len(m) / 2
		want := text(m.Fit(nil, dmcore.FitOptions{}))
		merged := Must(readStats(text(m[half:].Stats(nil)) + text(Matrix{}.Stats(nil)) + text(m[:half].Stats(nil))))
		if text(merged) != text(m.Stats(nil)) || text(Must(dmcore.Fit(merged, dmcore.FitOptions{}))) != want {
			t.Fatal("merged shards differ from one pass")
		}
		if text(Must(readModel(want))) != want {
			t.Fatal("the model does not read back")
		}
	})
}

func TestTalliesCountPastTheirNarrowCounters(t *testing.T) {
	tallies := []*dmcore.Tally{dmcore.NewTally(nil), dmcore.NewTally(nil)}
	for i := range 250000 {
		Check(tallies[i%2].Add("", []uint32{0, 1}, []float64{2, 1 << 45}))
	}
	Check(tallies[0].Merge(tallies[1]))
	const want = "col\t0\t17592186044417000000\t2:250000\n" // 250000 · 2 · (2^45 + 2)
	if got := text(tallies[0].Stats(Numbered(0).Key)); !strings.Contains(got, want) {
		t.Fatalf("got %s", got)
	}
}

func samples(pattern string) (texts []string) {
	for _, path := range Must(filepath.Glob("../../testdata/formats/v*/" + pattern)) {
		texts = append(texts, string(Must(os.ReadFile(path))))
	}
	if len(texts) == 0 {
		panic("no samples of " + pattern)
	}
	return texts
}

// TestReleasedFormats reads a sample of each version whole, and refuses every cut of it.
func TestReleasedFormats(t *testing.T) {
	for pattern, rewrite := range map[string]func(string) (string, error){
		"*.stats": func(s string) (string, error) {
			stats, err := readStats(s)
			if err != nil {
				return "", err
			}
			return text(stats), nil
		},
		"*.model": func(s string) (string, error) {
			model, err := readModel(s)
			if err != nil {
				return "", err
			}
			return text(model), nil
		},
	} {
		for _, sample := range samples(pattern) {
			if got, err := rewrite(sample); err != nil || got != sample {
				t.Errorf("%s reads as %s, %v", sample, got, err)
			}
			for cut := range len(sample) - 1 {
				if _, err := rewrite(sample[:cut]); err == nil {
					t.Fatalf("%s is read when cut at %d", pattern, cut)
				}
			}
			if _, err := rewrite(strings.Replace(sample, "\t1\n", "\t2\n", 1)); err == nil || !strings.Contains(err.Error(), "upgrade") {
				t.Errorf("a later version gives %v", err)
			}
		}
	}
}

func FuzzStats(f *testing.F) {
	for _, sample := range samples("*.stats") {
		f.Add(sample)
	}
	f.Fuzz(func(t *testing.T, s string) {
		stats, err := readStats(s)
		if err != nil {
			return
		}
		if model, err := dmcore.Fit(Must(readStats(text(stats))), dmcore.FitOptions{}); err == nil && math.IsNaN(model.LogLik()) {
			t.Fatal("the log-likelihood is NaN")
		}
	})
}

func FuzzModel(f *testing.F) {
	for _, sample := range samples("*.model") {
		f.Add(sample)
	}
	f.Fuzz(func(t *testing.T, s string) {
		model, err := readModel(s)
		if err != nil {
			return
		}
		Must(readModel(text(model)))
		var cols []uint32
		var counts []float64
		for col := range uint32(model.Keys().Len()) {
			cols, counts = append(cols, col), append(counts, float64(1+col*col))
		}
		for _, p := range Must(dmcore.NewSplitter(model).Split(0, model.Keys(), cols, counts)).Parts {
			if dmcore.NewKernel(model).Residuals(&p, p.Counts); math.IsNaN(Sum(p.Counts) * 0) {
				t.Fatalf("residuals %v", p.Counts)
			}
		}
	})
}
