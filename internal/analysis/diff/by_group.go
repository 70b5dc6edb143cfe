package diff

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/quantile"
	"dmkit/internal/base/table"
)

// A featureGroup is the tested features that a sheet puts together, such as the guides of a gene.
type featureGroup struct {
	name     string
	members  []*feature
	scores   []float64 // their normal scores
	log2FC   float64
	agreeing int64
	significance
}

// rankGroups tests whether the features of a group rank above or below the others, by van der
// Waerden's test. Each of the N tested features gets the normal score a of its rank by z, so that
// no single one can carry its group. With s² the variance of all scores, a group of k has
//
//	z = Σ(a − mean) / √(k·s²·(N − k)/(N − 1))
//
// groups is by the model's key.
func rankGroups(tested []*feature, groups []string, notes advice.Notes) *result {
	scores, variance := centredScores(tested)
	var all []*featureGroup
	byName := map[string]*featureGroup{}
	for i, f := range tested {
		name := groups[f.key]
		if name == "" {
			continue
		}
		if byName[name] == nil {
			byName[name] = &featureGroup{name: name, significance: untested}
			all = append(all, byName[name])
		}
		g := byName[name]
		g.members = append(g.members, f)
		g.scores = append(g.scores, scores[i])
	}

	n := float64(len(tested))
	for _, g := range all {
		k := float64(len(g.members))
		if k < n && variance > 0 { // otherwise there is nothing to rank it against
			g.z = floats.Sum(g.scores) / math.Sqrt(k*variance*(n-k)/(n-1))
		}
		g.summarizeRanks()
	}
	return groupResult(all, groups, notes)
}

// summarizeRanks sets what the members say of a group that was tested by their ranks.
func (g *featureGroup) summarizeRanks() {
	var changes []float64
	for i, f := range g.members {
		changes = append(changes, f.log2FC())
		if g.scores[i]*g.z > 0 {
			g.agreeing++
		}
	}
	g.log2FC = quantile.Median(changes)
}

// groupResult returns the table of groups whose z is set. names has the group of every feature.
func groupResult(groups []*featureGroup, names []string, notes advice.Notes) *result {
	r := &result{headings: []string{"col_group"}}
	r.addColumns(func(cells *table.Buffer, l *line) {
		g := l.group
		cells.Reals(g.log2FC).Int(int64(len(g.members))).Reals(g.z, g.p, g.q).Int(g.agreeing)
	}, "log2fc", "cols", "z", "p", "q", "agreeing")
	var tests []*significance
	present := map[string]bool{}
	for _, g := range groups {
		r.lines = append(r.lines, line{key: g.name, z: g.z, group: g})
		present[g.name] = true
		if !math.IsNaN(g.z) {
			tests = append(tests, &g.significance)
		}
	}
	setPAndQ(tests)
	noteIfNoneFound(tests, notes)
	noteAbsentGroups(names, present, notes)
	return r
}

func noteAbsentGroups(groups []string, present map[string]bool, notes advice.Notes) {
	absent := slices.DeleteFunc(slices.Clone(groups), func(name string) bool {
		return name == "" || present[name]
	})
	slices.Sort(absent)
	absent = slices.Compact(absent)
	if len(absent) > 0 {
		notes.Addf("%d groups of features have no line, since none of their features was tested: %s",
			len(absent), label.Few(absent, 3))
	}
}

// centredScores returns each feature's normal score minus their mean, and their variance. The score of
// rank i from 1 is the normal quantile of (i − 1/2)/N, and equal z share their mean rank.
func centredScores(features []*feature) (scores []float64, variance float64) {
	n := float64(len(features))
	sorted := make([]float64, len(features))
	for i, f := range features {
		sorted[i] = f.z
	}
	slices.Sort(sorted)

	var mean float64
	for _, f := range features {
		below, _ := slices.BinarySearch(sorted, f.z)
		upTo := sort.Search(len(sorted), func(i int) bool { return sorted[i] > f.z })
		score := math.Sqrt2 * math.Erfinv(float64(below+upTo)/n-1)
		scores = append(scores, score)
		mean += score / n
	}
	for i := range scores {
		scores[i] -= mean
		variance += scores[i] * scores[i] / n
	}
	return scores, variance
}
