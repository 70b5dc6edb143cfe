package test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	. "dmkit/internal/testkit"
)

// labelled returns the folder of a public set with labels, or skips the test.
func labelled(t *testing.T, name string) string {
	dir := filepath.Join(data, "labelled", name)
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the public data are absent")
	}
	return dir
}

// points reads a table of scores.
func points(lines [][]string) (keys []string, scores Matrix) {
	for _, line := range lines[1:] {
		var point []float64
		for _, field := range line[1:] {
			point = append(point, number(field))
		}
		keys, scores = append(keys, line[0]), append(scores, point)
	}
	return keys, scores
}

// kMeans returns the best clustering of many starts, each seeded as k-means++ does.
func kMeans(scores Matrix, k int) (best []int) {
	r := Rand(1)
	nearest := func(p []float64, centres Matrix) (int, float64) {
		distances := make([]float64, len(centres))
		for c, centre := range centres {
			distances[c] = math.Pow(floats.Distance(p, centre, 2), 2)
		}
		return floats.MinIdx(distances), floats.Min(distances)
	}
	least := math.Inf(1)
	for range 20 {
		centres := Matrix{scores[r.IntN(len(scores))]}
		for weights := make([]float64, len(scores)); len(centres) < k; {
			for i, p := range scores {
				_, weights[i] = nearest(p, centres)
			}
			floats.CumSum(weights, weights)
			chosen, _ := slices.BinarySearch(weights, r.Float64()*weights[len(weights)-1])
			centres = append(centres, scores[chosen])
		}
		clusters, inertia := make([]int, len(scores)), 0.0
		for before := math.Inf(1); ; before = inertia {
			sums, sizes := make(Matrix, k), make([]float64, k)
			for c := range sums {
				sums[c] = make([]float64, len(scores[0]))
			}
			inertia = 0
			for i, p := range scores {
				c, distance := nearest(p, centres)
				clusters[i], inertia, sizes[c] = c, inertia+distance, sizes[c]+1
				floats.Add(sums[c], p)
			}
			if inertia >= before {
				break
			}
			for c := range centres {
				centres[c] = Scaled(sums[c], 1/max(sizes[c], 1))
			}
		}
		if inertia < least {
			best, least = clusters, inertia
		}
	}
	return best
}

// adjustedRand is Hubert and Arabie's index, from the pairs of rows that each partition puts together.
func adjustedRand(clusters []int, classes []string) float64 {
	var pairs, inCluster, inClass, inBoth float64
	for i := range clusters {
		for j := range i {
			pairs++
			if clusters[i] == clusters[j] {
				inCluster++
			}
			if classes[i] == classes[j] {
				inClass++
			}
			if clusters[i] == clusters[j] && classes[i] == classes[j] {
				inBoth++
			}
		}
	}
	chance := inCluster * inClass / pairs
	return (inBoth - chance) / ((inCluster+inClass)/2 - chance)
}

// The figures are those of a prototype in SciPy and scikit-learn. An ARI moves by several points with k-means' seed.
func TestRegressionRecoversTheClasses(t *testing.T) {
	for _, c := range []struct {
		set, column, flags string
		want               float64
	}{
		{"two-protocols", "label", "", 0.44},
		{"two-protocols", "label", "--groups labels.tsv --regress batch", 1},
		{"interferon", "cell_type", "", 0.51},
		{"interferon", "cell_type", "--groups labels.tsv --regress condition", 0.72},
	} {
		dir := labelled(t, c.set)
		sheet := run(t, dir, "cat labels.tsv")
		classOf, distinct := map[string]string{}, map[string]bool{}
		for _, line := range sheet[1:] {
			class := line[slices.Index(sheet[0], c.column)]
			classOf[line[0]], distinct[class] = class, true
		}
		keys, scores := points(run(t, dir, "dm-pca --counts -k 20 counts.tsv.zst "+c.flags))
		var classes []string
		for _, key := range keys {
			classes = append(classes, classOf[key])
		}
		got := adjustedRand(kMeans(scores, len(distinct)), classes)
		t.Logf("%s %s: ARI %.3f", c.set, c.flags, got)
		Near(t, c.set+" "+c.flags+": ARI", got, c.want, 0.05)
	}
}

// In wells of one mixture of RNA, only the depth differs.
func TestRegressionTakesOutDepth(t *testing.T) {
	dir := labelled(t, "rna-mixtures")
	const wells = `dm-convert --rows <(grep 0.33_0.33_0.33 labels.tsv) --to dmb counts.tsv.zst | `
	totals := byName(run(t, dir, wells+"dm-stats --show rows"))
	for flags, want := range map[string]float64{"": 0.93, "--regress depth": 0.24} {
		keys, scores := points(run(t, dir, wells+"dm-pca --counts "+flags))
		var largest float64
		for j := range scores[0] {
			var component, depths []float64
			for i, key := range keys {
				component, depths = append(component, scores[i][j]), append(depths, math.Log(totals[key]["total"]))
			}
			largest = max(largest, math.Abs(stat.Correlation(component, depths, nil)))
		}
		Near(t, "the largest correlation with log depth "+flags, largest, want, 0.01)
	}
}
