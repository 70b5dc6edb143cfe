package treebuild

import (
	"math"
	"slices"

	"dmkit/internal/base/random"
	"dmkit/pkg/tree"
)

// KMeans cuts the points into k clusters, and each cluster likewise, until at most
// leafSize points are left.
func KMeans(points []Point, k, leafSize int, seed int64) *tree.Outline {
	r := random.New(seed, "tree kmeans")
	return partition(points, leafSize, func(points []Point) [][]Point {
		return lloyd(points, initialCentres(r, points, k))
	})
}

// initialCentres picks up to k distinct centres, as k-means++ does: the first uniformly,
// and each further one in proportion to its squared distance from those before.
func initialCentres(r *random.Source, points []Point, k int) []Point {
	centres := []Point{points[r.IntN(len(points))]}
	for len(centres) < k {
		// Weighted reservoir sampling: a point replaces the choice with chance weight/total.
		chosen := -1
		var total float64
		for i, p := range points {
			_, weight := nearest(p, centres)
			total += weight
			if r.Uniform()*total < weight {
				chosen = i
			}
		}
		if chosen < 0 { // as when every point lies on a centre
			break
		}
		centres = append(centres, points[chosen])
	}
	return centres
}

// lloyd runs Lloyd's algorithm, which moves centres, and returns the cluster of each.
func lloyd(points, centres []Point) [][]Point {
	// Any partition gives a valid tree, so there is no need to wait for convergence.
	const maxIterations = 50
	clusters := make([][]Point, len(centres))
	for range maxIterations {
		for i := range clusters {
			clusters[i] = clusters[i][:0]
		}
		for _, p := range points {
			i, _ := nearest(p, centres)
			clusters[i] = append(clusters[i], p)
		}
		before := slices.Clone(centres)
		for i, cluster := range clusters {
			if len(cluster) > 0 {
				centres[i] = centroid(cluster)
			}
		}
		if slices.EqualFunc(before, centres, samePlace) {
			break
		}
	}
	return clusters
}

func samePlace(a, b Point) bool { return slices.Equal(a.at, b.at) }

// nearest returns the centre that is closest to p.
func nearest(p Point, centres []Point) (index int, squaredDistance float64) {
	squaredDistance = math.Inf(1)
	for i, c := range centres {
		var d float64
		for axis, x := range p.at {
			gap := x - c.at[axis]
			d += gap * gap
		}
		if d < squaredDistance {
			index = i
			squaredDistance = d
		}
	}
	return index, squaredDistance
}

// centroid divides before it adds, which keeps the sums from overflowing.
func centroid(points []Point) Point {
	n := float64(len(points))
	mean := Point{at: make([]float64, len(points[0].at))}
	for _, p := range points {
		for axis, x := range p.at {
			mean.at[axis] += x / n
		}
	}
	return mean
}
