package pca

import (
	"dmkit/internal/format/scores"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/h5write"
	"dmkit/internal/format/matrix"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

const scoreSize = 8 // in the spool

// An AnnData says where to write an embedding for scanpy, and what goes with it.
type AnnData struct {
	Out      io.Writer
	Into     *h5ad.Target // may be nil
	Metadata h5ad.Metadata
	// Variances are those of [Components.Variances], or nil for a saved basis.
	Variances []h5ad.Entry
	Clusters  *Clusters // may be nil
}

// Variances returns the variances and their shares, under scanpy's names.
func (c *Components) Variances() []h5ad.Entry {
	k := int64(len(c.Singular))
	return []h5ad.Entry{
		{Name: "variance", Value: h5write.Reals(func(j int64) float64 { return c.variance(int(j)) }, k)},
		{Name: "variance_ratio", Value: h5write.Reals(func(j int64) float64 { return c.Share(int(j)) }, k)},
	}
}

// WriteAnnData is Project into obsm/X_pca, with the loadings in varm/PCs. Rows without scores are
// left out, since any value for them would make false neighbours. Columns without loadings get zeros.
func (b *Basis) WriteAnnData(file AnnData, pass triplet.Pass, name string, notes advice.Notes) error {
	spool, err := fileio.Scratch("")
	if err != nil {
		return err
	}
	defer spool.Discard()
	s := &spooledScores{spool: spool, components: int64(b.components()), clusters: file.Clusters}
	if err := b.Project(s.notingShapes(pass), name, notes, s.newReceiver); err != nil {
		return err
	}

	features := label.Keys((*label.List)(b.features), 0)
	found := triplet.Shape{Rows: triplet.Named(s.keys), Cols: triplet.Named(features)}
	allRows, cols := matrix.Orders(append(s.declared, found))
	if file.Into != nil {
		if _, err := file.Into.Places(label.Of(s.keys...)); err != nil {
			return err
		}
		allRows, cols = matrix.OrdersOf(file.Into)
	}
	rows, lines := s.arrange(allRows)
	if rows.Len() < allRows.Len() {
		notes.Addf("warning: %d of %d rows have no scores, and are left out; match the others by obs_names",
			allRows.Len()-rows.Len(), allRows.Len())
	}

	content := h5ad.Content{
		Metadata: file.Metadata,
		Into:     file.Into,
		Rows:     rows,
		Cols:     cols,
		Obsm:     []h5ad.Entry{{Name: "X_pca", Value: s.matrix(lines)}},
		Varm:     []h5ad.Entry{{Name: "PCs", Value: b.loadingsIn(cols, features, notes)}},
		PCA:      file.Variances,
		NewObs:   s.clusterColumn(),
	}
	if err := h5ad.Write(file.Out, content, "", notes); err != nil {
		return err
	}
	return s.readErr
}

// loadingsIn returns the loadings of the features in the order of cols.
func (b *Basis) loadingsIn(cols *matrix.Order, features []string, notes advice.Notes) h5write.Value {
	var lacking []string
	byPlace := make([][]float64, cols.Len())
	for feature, key := range features {
		if place, found := cols.Find(key); found {
			byPlace[place] = b.loadings.RawRowView(feature)
		} else {
			lacking = append(lacking, key)
		}
	}
	if lacking != nil {
		notes.Addf("warning: varm[\"PCs\"] has no place for %d features, which var lacks or names otherwise: %s",
			len(lacking), label.Few(lacking, 3))
	}
	k := int64(b.components())
	return h5write.Reals(func(i int64) float64 {
		if byPlace[i/k] == nil {
			return 0
		}
		return byPlace[i/k][i%k]
	}, cols.Len(), k)
}

// spooledScores are the scores of a stream, a line for each of its keys.
type spooledScores struct {
	spool      *fileio.File
	components int64
	keys       []string
	declared   []triplet.Shape
	readErr    error

	clusters  *Clusters // may be nil
	clusterOf []string  // by line
}

// notingShapes returns pass, which now records what the stream declares.
func (s *spooledScores) notingShapes(pass triplet.Pass) triplet.Pass {
	return steps.InOrder(pass, func(batch *triplet.Batch) error {
		if batch.Declared != (triplet.Shape{}) {
			s.declared = append(s.declared, batch.Declared)
		}
		return nil
	})
}

func (s *spooledScores) newReceiver() Receiver {
	var keys, clusterOf []string
	var encoded []byte
	add := func(key string, _ int64, scores []float64) {
		keys = append(keys, strings.Clone(key))
		if s.clusters != nil {
			clusterOf = append(clusterOf, s.clusters.of(scores))
		}
		for _, score := range scores {
			encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(score))
		}
	}
	flush := func() error {
		s.keys = append(s.keys, keys...)
		s.clusterOf = append(s.clusterOf, clusterOf...)
		_, err := s.spool.Write(encoded)
		clusterOf = clusterOf[:0]
		keys = keys[:0]
		encoded = encoded[:0]
		return err
	}
	return Receiver{Add: add, Flush: flush}
}

// clusterColumn returns nil if there are no clusters.
func (s *spooledScores) clusterColumn() *sheet.Table {
	if s.clusters == nil {
		return nil
	}
	c := sheet.Column{Heading: scores.ClusterHeading, Values: s.clusterOf,
		Type: sheet.Type{Categories: s.clusters.names()}}
	return &sheet.Table{Keys: s.keys, Columns: []sheet.Column{c}}
}

// arrange returns the rows that have scores, in the order of all, and the line of each.
func (s *spooledScores) arrange(all *matrix.Order) (*matrix.Order, []int64) {
	places := make([]int64, len(s.keys))
	lines := make([]int64, len(s.keys))
	for line, key := range s.keys {
		places[line], _ = all.Find(key)
		lines[line] = int64(line)
	}
	slices.SortFunc(lines, func(a, b int64) int { return int(places[a] - places[b]) })
	keys := make([]string, len(lines))
	for i, line := range lines {
		keys[i] = s.keys[line]
	}
	rows, _ := matrix.Orders([]triplet.Shape{{Rows: triplet.Named(keys)}})
	return rows, lines
}

// matrix returns the scores on the given lines. A failure to read them sets readErr.
func (s *spooledScores) matrix(lines []int64) h5write.Value {
	const mostAtOnce = 512
	k := s.components
	var run []byte // what is left of consecutive lines that were read at once
	room := make([]byte, mostAtOnce*k*scoreSize)
	return h5write.Reals(func(i int64) float64 {
		if len(run) == 0 {
			next := lines[i/k:]
			n := int64(1)
			for n < min(int64(len(next)), mostAtOnce) && next[n] == next[0]+n {
				n++
			}
			run = room[:n*k*scoreSize]
			if _, err := s.spool.ReadAt(run, next[0]*k*scoreSize); err != nil {
				s.readErr = fmt.Errorf("temporary file: %w", err)
			}
		}
		score := math.Float64frombits(binary.LittleEndian.Uint64(run))
		run = run[scoreSize:]
		return score
	}, int64(len(lines)), k)
}
