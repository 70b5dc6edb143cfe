package diff

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
)

// moveTogether reports whether the features of a group vary together from row to row. Then the test of
// their ranks, which takes them as independent, would find groups where nothing has changed.
func (s *subset) moveTogether(c *comparison) (bool, error) {
	const (
		// With k features of correlation ρ, the variance of a group's ranks is 1 + (k − 1)·ρ times what is assumed.
		// Guides of one gene have 0.002 to 0.02, and sequences of one genus 0.2 to 0.5.
		leastCorrelation = 0.05
		leastInflation   = 0.5
		leastZ           = 3
	)
	r, err := s.correlations(c)
	if err != nil {
		return false, err
	}
	if r.df < 1 {
		s.opts.Notes.Addf("warning: without replicates it cannot be checked that the features of a group are " +
			"independent, as the test of their ranks needs; guides are, and the sequences of a genus are not")
		return false, nil
	}
	// What all features share does not change their ranks.
	excess := r.within - max(r.between, 0)
	matters := excess > leastCorrelation || excess*r.partners > leastInflation
	if !matters || excess*math.Sqrt(r.pairs*r.df) < leastZ {
		return false, nil
	}
	s.opts.Notes.Addf("the features of a group move together (correlation %.2f, and %.2f between groups), so each "+
		"group's summed counts are tested, as by --test glm", r.within, r.between)
	return true, nil
}

// featureCorrelations are means over pairs of tested features.
type featureCorrelations struct {
	within, between float64 // for two of one group, and of different ones
	pairs           float64 // within groups
	partners        float64 // that a feature has in its group, on average
	df              float64
}

// correlations finds those of the features' shares, about each side's own mean. It needs no pair by itself:
// if each of k features is scaled to a sum of squares of 1, that of their sum is k + 2·Σρ.
func (s *subset) correlations(c *comparison) (featureCorrelations, error) {
	features := slices.DeleteFunc(slices.Clone(c.features), func(f *feature) bool {
		return math.IsNaN(f.z) || c.colGroups[f.key] == noGroup
	})
	mapping := s.mapFeatures(c, singly(features))
	sideOf := s.sideFinder()
	own := newSpread(len(features))
	err := s.eachRow(mapping, func(i int, targets []uint32, counts []float64) {
		floats.Scale(1/s.store.Totals[s.rows[i]], counts)
		own.add(sideOf(s.store.Keys[s.rows[i]]), targets, counts)
	})
	if err != nil {
		return featureCorrelations{}, err
	}

	var names label.Dict
	groupOf := make([]uint32, len(features))
	scales := make([]float64, len(features))
	var sizes []float64 // of the groups, in features that vary
	for j, f := range features {
		groupOf[j], _ = names.Add(c.colGroups[f.key])
		sizes = buffer.Extend(sizes, names.Len())
		if squares := own.squares(j); squares > 0 {
			scales[j] = 1 / math.Sqrt(squares)
			sizes[groupOf[j]]++
		}
	}

	// The last sum is over all groups.
	all := len(sizes)
	summed := newSpread(all + 1)
	sums := make([]float64, all+1)
	everyGroup := make([]uint32, all+1)
	for g := range everyGroup {
		everyGroup[g] = uint32(g)
	}
	err = s.eachRow(mapping, func(i int, targets []uint32, counts []float64) {
		clear(sums)
		for k, j := range targets {
			sums[groupOf[j]] += counts[k] / s.store.Totals[s.rows[i]] * scales[j]
		}
		sums[all] = floats.Sum(sums)
		summed.add(sideOf(s.store.Keys[s.rows[i]]), everyGroup, sums)
	})

	r := featureCorrelations{df: float64(len(s.rows) - 2)}
	var sumWithin float64
	for g, k := range sizes {
		sumWithin += (summed.squares(g) - k) / 2
		r.pairs += k * (k - 1) / 2
	}
	n := floats.Sum(sizes)
	r.within = sumWithin / max(r.pairs, 1)
	r.between = ((summed.squares(all)-n)/2 - sumWithin) / max(n*(n-1)/2-r.pairs, 1)
	r.partners = 2 * r.pairs / max(n, 1)
	return r, err
}

// A spread gathers the sums of squares of some variables, about each side's own mean.
type spread struct {
	rows    [2]float64
	sums    [2][]float64
	squared []float64
}

func newSpread(variables int) *spread {
	zeros := func() []float64 { return make([]float64, variables) }
	return &spread{sums: [2][]float64{zeros(), zeros()}, squared: zeros()}
}

// add takes a row, which is 0 for the variables that it does not list.
func (s *spread) add(side int, variables []uint32, values []float64) {
	s.rows[side]++
	for k, j := range variables {
		s.sums[side][j] += values[k]
		s.squared[j] += values[k] * values[k]
	}
}

func (s *spread) squares(j int) float64 {
	const roundingError = 1e-12
	squares := s.squared[j]
	for side, rows := range s.rows {
		squares -= s.sums[side][j] * s.sums[side][j] / max(rows, 1)
	}
	if squares <= roundingError*s.squared[j] {
		return 0
	}
	return squares
}
