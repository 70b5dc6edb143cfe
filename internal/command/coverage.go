package command

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// CheckFeatures holds a pass over inputs to what the model or basis of that name knows. It fails if they name
// the features otherwise, and warns if the inputs lack many.
func CheckFeatures(inputs *foreign.Inputs, pass triplet.Pass, name string, known pipeline.Composition) triplet.Pass {
	pass = checkNames(inputs, pass, name, known.Keys)
	return func(newWorker func() triplet.Worker) error {
		c := &coverage{Composition: known, cols: triplet.NewLabels()}
		if err := steps.InParallel(pass, c.add)(newWorker); err != nil {
			return err
		}
		c.warn(name, inputs.Options.Notes())
		return nil
	}
}

// A coverage finds the features of a composition that a stream lacks.
type coverage struct {
	pipeline.Composition

	mu       sync.Mutex
	cols     *triplet.Labels
	declared []*triplet.Axis
	// exposure is Σ α0·log(1 + n/α0) over the rows. A rare feature is in none with the chance exp(−π·exposure).
	exposure float64
}

func (c *coverage) add(b *triplet.Batch) error {
	const multinomial = 1e15 // an α0 that is as good as infinite
	alpha0 := min(c.Alpha0, multinomial)
	var exposure float64
	for _, row := range b.Rows {
		if alpha0 > 0 {
			exposure += alpha0 * math.Log1p(floats.Sum(row.Values)/alpha0)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.exposure += exposure
	if b.Cols.Len() > c.cols.Len() {
		c.cols = b.Cols
	}
	if b.Declared.Cols != nil && b.Declared.Cols.Names != nil {
		c.declared = append(c.declared, b.Declared.Cols)
	}
	return nil
}

// warn takes a feature for lacking if the stream's list has no such name. Without a list, it must be absent
// far beyond chance.
func (c *coverage) warn(name string, notes advice.Notes) {
	const leastSurprise, leastCovered = 10, 0.95
	var listed label.Dict
	for _, axis := range c.declared {
		for _, key := range axis.Names {
			listed.Add(key)
		}
	}
	var lacking []uint32
	covered := 1.0
	for feature, share := range c.Shares {
		key := c.Keys.Key(uint32(feature))
		_, seen := c.cols.Find(key)
		_, isListed := listed.Find(key)
		if !seen && !isListed && share > 0 && (c.declared != nil || share*c.exposure >= leastSurprise) {
			lacking = append(lacking, uint32(feature))
			covered -= share
		}
	}
	if covered >= leastCovered {
		return
	}
	notes.Addf("warning: the input covers %.1f%% of the shares of %s: it lacks %d features, such as %s, which "+
		"count as zero. If they were not measured, fit again without them, as after dm-convert --cols",
		100*max(covered, 0), name, len(lacking), label.FewHeaviest(lacking, c.Shares, c.Keys.Key, 4))
}
