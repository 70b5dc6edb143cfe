package align

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/testkit"
)

// Copies of one cloud, each shifted, must come to lie on the one that is held still.
func TestShiftedCopiesMeet(t *testing.T) {
	for _, batches := range []int{2, mostFullyLinked + 8} {
		r := testkit.Rand(1)
		var cloud []point
		for i := range 60 {
			p := point{r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}
			p[i%4] += 20
			cloud = append(cloud, p)
		}
		samples := make([][]point, batches)
		for batch := range batches - 1 {
			shift := point{3 * r.Float64(), -3, 2, 3 * r.Float64()}
			for _, p := range cloud {
				samples[batch] = append(samples[batch], floats.AddTo(make(point, 4), p, shift))
			}
		}
		samples[batches-1] = cloud
		f := newFitter(samples, slices.Repeat([]int{len(cloud)}, batches), true)
		testkit.Check(f.fit(1, nil))
		for batch, sample := range samples {
			for i, p := range sample {
				moved := slices.Clone(p)
				f.move(moved, batch)
				if gap := floats.Distance(moved, cloud[i], 2); gap > 0.1 || batch == f.fixed && gap > 0 {
					t.Fatalf("batch %d of %d: row %d ends %g away", batch, batches, i, gap)
				}
			}
		}
	}
}

func TestSampleLimit(t *testing.T) {
	for want, sizes := range map[int][]int{
		sampleRows:             {100, 5000},
		(sampleRows - 100) / 2: {1e6, 100, 1e5},
		leastOfBatch:           slices.Repeat([]int{1000}, 200),
	} {
		if got := sampleLimit(sizes); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
