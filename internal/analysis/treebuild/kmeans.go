package treebuild

import (
	"dmkit/internal/analysis/kmeans"
	"dmkit/internal/base/random"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/tree"
)

// KMeans cuts the points into k clusters, and each cluster likewise, until at most
// leafSize points are left.
func KMeans(points []sheet.Point, k, leafSize int, seed int64) *tree.Outline {
	// Any partition gives a valid tree, so there is no need to wait for convergence.
	const maxIterations = 50
	r := random.New(seed, "tree kmeans")
	return partition(points, leafSize, func(points []sheet.Point) [][]sheet.Point {
		places := make([]kmeans.Point, len(points))
		for i, p := range points {
			places[i] = p.At
		}
		fit := kmeans.Fit(r, places, k, maxIterations)
		clusters := make([][]sheet.Point, len(fit.Centres))
		for i, cluster := range fit.Of {
			clusters[cluster] = append(clusters[cluster], points[i])
		}
		return clusters
	})
}
