package knn

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"

	"dmkit/internal/analysis/leiden"
	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/label"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/h5write"
	"dmkit/internal/format/scores"
)

// WriteAnnData writes the scores, the graph as scanpy stores it, and the clusters as obs["leiden"].
func (g *Graph) WriteAnnData(file scores.AnnData, resolution float64) error {
	file.NewObs = g.clusterColumn(g.clusters(resolution))
	file.Graph = &h5ad.Graph{
		Distances:      asCSR(g.directed()),
		Connectivities: asCSR(g.connectivities()),
		Neighbours:     int64(g.lists.K),
	}
	return g.rows.WriteAnnData(file, g.opts.Notes)
}

// WriteAnnDataLabels writes the scores, and the votes as obs["knn_label"] and obs["knn_share"].
func (g *Graph) WriteAnnDataLabels(file scores.AnnData) error {
	labels := sheet.Column{Heading: "knn_label"}
	shares := sheet.Column{Heading: "knn_share", Type: sheet.Type{Kind: sheet.Reals}}
	for row := range g.lists.Len() {
		name, share := g.vote(row)
		labels.Values = append(labels.Values, name)
		shares.Values = append(shares.Values, strconv.FormatFloat(share, 'g', -1, 64))
	}
	labels.Categories = slices.Compact(slices.SortedFunc(slices.Values(labels.Values), label.Compare))
	file.NewObs = &sheet.Table{Keys: label.Keys(g.rows.Keys(), 0), Columns: []sheet.Column{labels, shares}}
	return g.rows.WriteAnnData(file, g.opts.Notes)
}

func (g *Graph) clusterColumn(p leiden.Partition) *sheet.Table {
	column := sheet.Column{Heading: "leiden"}
	for cluster := range p.Clusters {
		column.Categories = append(column.Categories, strconv.Itoa(cluster+1))
	}
	for _, cluster := range p.Of {
		column.Values = append(column.Values, column.Categories[cluster])
	}
	return &sheet.Table{Keys: label.Keys(g.rows.Keys(), 0), Columns: []sheet.Column{column}}
}

// directed returns each row's neighbours, with their distances as weights.
func (g *Graph) directed() *leiden.Graph {
	d := &leiden.Graph{Starts: []int{0}, Edges: make([]leiden.Edge, 0, g.lists.Len()*g.lists.K)}
	for row := range g.lists.Len() {
		for _, n := range g.lists.Of(row) {
			d.Edges = append(d.Edges, leiden.Edge{To: n.ID, Weight: float32(g.distance(n))})
		}
		d.Starts = append(d.Starts, len(d.Edges))
	}
	return d
}

// connectivities returns UMAP's weights. A neighbour at distance d has exp(−(d − ρ)/σ), where ρ is the row's
// least distance above 0, and σ makes the row's weights add up to log2(k + 1).
func (g *Graph) connectivities() *leiden.Graph {
	falloffs := make([]falloff, g.lists.Len())
	parallel.Range(len(falloffs), scores.RowsPerRead, func(lo, hi int) {
		distances := make([]float64, g.lists.K)
		for row := lo; row < hi; row++ {
			for i, n := range g.lists.Of(row) {
				distances[i] = g.distance(n)
			}
			falloffs[row] = fitFalloff(distances)
		}
	})
	return g.undirected(func(row int, n nearest.Neighbour) float32 {
		return float32(falloffs[row].weight(g.distance(n)))
	})
}

type falloff struct{ rho, sigma float64 }

func (f falloff) weight(distance float64) float64 {
	if distance <= f.rho {
		return 1
	}
	return math.Exp((f.rho - distance) / f.sigma)
}

// fitFalloff takes distances in ascending order, and bisects the log of σ.
func fitFalloff(distances []float64) falloff {
	const (
		steps      = 20
		leastSigma = 1e-3 // of the mean distance, with the row's own 0 among them
	)
	places := float64(len(distances) + 1)
	var mean float64
	for _, d := range distances {
		mean += d / places
	}
	f := falloff{rho: distances[max(slices.IndexFunc(distances, func(d float64) bool { return d > 0 }), 0)]}
	lo, hi := leastSigma, places
	for range steps {
		middle := math.Sqrt(lo * hi)
		f.sigma = middle * mean
		var sum float64
		for _, d := range distances {
			sum += f.weight(d)
		}
		if sum > math.Log2(places) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return f
}

func asCSR(g *leiden.Graph) *h5ad.CSR {
	csr := &h5ad.CSR{
		Entries:   int64(len(g.Edges)),
		IndexType: h5write.Int32,
		ValueType: h5write.Float32,
		Before:    func(row int64) int64 { return int64(g.Starts[row]) },
	}
	if csr.Entries > math.MaxInt32 {
		csr.IndexType = h5write.Int64
	}
	csr.Fill = func(indicesOut, dataOut io.WriterAt) error {
		indices := bufio.NewWriterSize(io.NewOffsetWriter(indicesOut, 0), 1<<16)
		data := bufio.NewWriterSize(io.NewOffsetWriter(dataOut, 0), 1<<16)
		var number [8]byte
		for _, e := range g.Edges { // a write error stays until the flush
			binary.LittleEndian.PutUint64(number[:], uint64(e.To))
			_, _ = indices.Write(number[:csr.IndexType.Size])
			binary.LittleEndian.PutUint32(number[:], math.Float32bits(e.Weight))
			_, _ = data.Write(number[:csr.ValueType.Size])
		}
		return cmp.Or(indices.Flush(), data.Flush())
	}
	return csr
}
