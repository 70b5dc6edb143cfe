package pca

import (
	"cmp"
	"slices"
	"strconv"

	"dmkit/internal/analysis/kmeans"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/random"
	"dmkit/pkg/triplet"
)

const (
	// clusterSample is the most rows that the centres are fitted on, so that memory does not follow the rows.
	clusterSample = 20000
	// Of this many runs of k-means, the one of least inertia is kept.
	clusterStarts     = 10
	clusterIterations = 100
)

// Clusters are centres among the scores, from that with the most rows down.
type Clusters struct{ centres []kmeans.Point }

// of returns the name of the cluster that a row falls in: its number from 1.
func (c *Clusters) of(scores []float64) string {
	cluster, _ := kmeans.Nearest(scores, c.centres)
	return strconv.Itoa(cluster + 1)
}

func (c *Clusters) names() []string {
	names := make([]string, len(c.centres))
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	return names
}

// FindClusters runs pass once, and finds up to k clusters of the rows' scores by k-means.
// Messages call the basis name.
func (b *Basis) FindClusters(pass triplet.Pass, name string, k int, seed int64, notes advice.Notes) (*Clusters, error) {
	sample := &scoreSample{seed: seed}
	if err := b.Project(pass, name, nil, sample.newReceiver); err != nil {
		return nil, err
	}
	points := sample.points()
	if len(points) == 0 {
		return &Clusters{}, nil
	}

	fits := make([]kmeans.Partition, clusterStarts)
	parallel.Range(clusterStarts, 1, func(start, _ int) {
		r := random.New(seed, "cluster centres")
		r.Start("", int64(start))
		fits[start] = kmeans.Fit(r, points, k, clusterIterations)
	})
	best := slices.MinFunc(fits, func(a, b kmeans.Partition) int { return cmp.Compare(a.Inertia, b.Inertia) })
	clusters := largestFirst(&best)
	if len(clusters.centres) < k {
		notes.Addf("warning: the rows fall into only %d clusters, not %d", len(clusters.centres), k)
	}
	return clusters, nil
}

// largestFirst returns the clusters that are not empty.
func largestFirst(fit *kmeans.Partition) *Clusters {
	sizes := fit.Sizes()
	var order []int
	for cluster, size := range sizes {
		if size > 0 {
			order = append(order, cluster)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return sizes[b] - sizes[a] })
	clusters := &Clusters{}
	for _, cluster := range order {
		clusters.centres = append(clusters.centres, fit.Centres[cluster])
	}
	return clusters
}

// A scoreSample is a random sample of rows: each draws a priority by its key, and the lowest are kept.
type scoreSample struct {
	seed int64
	rows []sampledRow
}

type sampledRow struct {
	priority uint64
	scores   []float64
}

func (s *scoreSample) newReceiver() Receiver {
	r := random.New(s.seed, "cluster sample")
	var rows []sampledRow
	add := func(key string, _ int64, scores []float64) {
		r.Start(key, 0)
		rows = append(rows, sampledRow{priority: r.Bits(), scores: slices.Clone(scores)})
	}
	flush := func() error {
		s.rows = append(s.rows, rows...)
		rows = rows[:0]
		if len(s.rows) >= 2*clusterSample {
			s.keepLowest()
		}
		return nil
	}
	return Receiver{Add: add, Flush: flush}
}

func (s *scoreSample) keepLowest() {
	slices.SortFunc(s.rows, func(a, b sampledRow) int { return cmp.Compare(a.priority, b.priority) })
	s.rows = s.rows[:min(len(s.rows), clusterSample)]
}

func (s *scoreSample) points() []kmeans.Point {
	s.keepLowest()
	points := make([]kmeans.Point, len(s.rows))
	for i, row := range s.rows {
		points[i] = row.scores
	}
	return points
}
