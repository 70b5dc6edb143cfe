package knn

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dmkit/internal/analysis/leiden"
	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/fileio"
	"dmkit/internal/format/scores"
	"dmkit/internal/testkit"
)

// The rows lie far from the origin, where float32 alone could not tell them apart.
func TestUndirected(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scores")
	testkit.Check(os.WriteFile(path, []byte("row PC1\na 1000000000\nb 1000000001\nc 1000000003\n"), 0o600))
	rows := testkit.Must(scores.Read([]*fileio.Source{fileio.NewSource(path, nil)}, scores.Options{}))
	defer rows.Close()
	g := testkit.Must(Find(rows, nil, Options{K: 1}))
	got := g.undirected(func(_ int, n nearest.Neighbour) float32 { return float32(0.5 / g.distance(n)) })
	want := []leiden.Edge{{To: 1, Weight: 0.75}, {To: 0, Weight: 0.75}, {To: 2, Weight: 0.25}, {To: 1, Weight: 0.25}}
	if !slices.Equal(got.Edges, want) || !slices.Equal(got.Starts, []int{0, 1, 3, 4}) {
		t.Errorf("got %v", got)
	}
}

func TestFalloff(t *testing.T) {
	distances := []float64{0, 2, 3, 3.5, 4, 6, 9, 9, 10}
	f := fitFalloff(distances)
	var sum float64
	for _, d := range distances {
		sum += f.weight(d)
	}
	testkit.Near(t, "the weights' sum", sum, math.Log2(10), 1e-4)
	testkit.Near(t, "rho", f.rho, 2, 0)
}
