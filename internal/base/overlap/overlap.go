// Package overlap finds the features that some parts of a study lack, such as its files or its shards.
// A feature that one part never measured counts as zero there, and then sets that part apart from the others.
package overlap

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
)

const (
	// mostShown is the number of parts whose counts at stake are told. The others take a bit for each feature.
	mostShown = 8
	// A part without a list lacks a feature if the chance of no count is below exp(−leastSurprise).
	leastSurprise = 20
	// Such features must hold this share of all counts, since real differences make a few absent.
	leastShare = 0.01
)

// A Study gathers its parts, one after another. The zero value is empty.
type Study struct {
	features     label.Dict
	rows, counts []float64 // by feature: the rows that have it, and its sum
	parts        []*part
}

type part struct {
	name        string
	rows, total float64
	hasList     bool
	// listed and entries count the features in its list, and those of its rows.
	listed, entries float64
	has             big.Int   // a bit for each feature that it lists, or has counts on
	counts          []float64 // by feature, if it is among the first mostShown
}

// Begin starts a part.
func (s *Study) Begin(name string) { s.parts = append(s.parts, &part{name: name}) }

func (s *Study) current() *part { return s.parts[len(s.parts)-1] }

// Feature returns the number of a feature.
func (s *Study) Feature(key string) uint32 {
	id, _ := s.features.Add(key)
	s.rows = buffer.Extend(s.rows, s.features.Len())
	s.counts = buffer.Extend(s.counts, s.features.Len())
	return id
}

// List records that the current part says that it measured these features.
func (s *Study) List(keys []string) {
	p := s.current()
	p.hasList = true
	p.listed += float64(len(keys))
	for _, key := range keys {
		p.has.SetBit(&p.has, int(s.Feature(key)), 1)
	}
}

// AddRows adds to the number of the current part's.
func (s *Study) AddRows(rows float64) { s.current().rows += rows }

// Add gives the current part the counts of a feature, in so many rows.
func (s *Study) Add(feature uint32, rows, counts float64) {
	p := s.current()
	s.rows[feature] += rows
	s.counts[feature] += counts
	p.total += counts
	p.entries += rows
	if p.has.Bit(int(feature)) == 0 {
		p.has.SetBit(&p.has, int(feature), 1)
	}
	if len(s.parts) <= mostShown {
		p.counts = buffer.Extend(p.counts, len(s.counts))
		p.counts[feature] += counts
	}
}

// Shared returns the features that all parts have, and the number of all. An empty part does not count.
func (s *Study) Shared() (shared *label.List, all int) {
	var keys label.Dict
	for feature := range s.features.Len() {
		if !slices.ContainsFunc(s.parts, func(p *part) bool { return p.rows > 0 && p.has.Bit(feature) == 0 }) {
			keys.Add(s.features.Key(uint32(feature)))
		}
	}
	return keys.List(), s.features.Len()
}

// Warn tells of the features with counts that some parts lack.
func (s *Study) Warn(cure string, notes advice.Notes) {
	var all part
	for _, p := range s.parts {
		all.rows += p.rows
		all.total += p.total
	}
	isLacking := make([]bool, len(s.counts))
	var lacking []uint32
	var lackers []string
	for _, p := range s.parts {
		own := s.lackedBy(p, &all)
		if own != nil {
			lackers = append(lackers, p.name)
		}
		for _, feature := range own {
			if !isLacking[feature] {
				isLacking[feature] = true
				lacking = append(lacking, feature)
			}
		}
	}
	if lacking == nil {
		return
	}
	examples := label.FewHeaviest(lacking, s.counts, s.features.Key, 4)
	notes.Addf("warning: the inputs' features differ: %d, such as %s, are missing from %s, and count as zero there. "+
		"They hold %s. If they were not measured there, %s",
		len(lacking), examples, label.Few(lackers, 3), s.stakes(lacking), cure)
}

// lackedBy returns the features that others have counts on, and that p does not list. If it has no list,
// they are those that it would have if its rows were like the others'.
func (s *Study) lackedBy(p, all *part) []uint32 {
	if p.rows == 0 || p.rows == all.rows {
		return nil
	}
	hasList := p.hasList && (p.rows > 1 || p.listed > p.entries) // a report on one sample lists only what it found
	var lacked []uint32
	var counts float64
	for feature, rows := range s.rows {
		if rows == 0 || p.has.Bit(feature) == 1 {
			continue
		}
		if hasList || surprise(p, all, rows, s.counts[feature]) >= leastSurprise {
			lacked = append(lacked, uint32(feature))
			counts += s.counts[feature]
		}
	}
	if !hasList && counts < leastShare*(all.total-p.total) {
		return nil
	}
	return lacked
}

// surprise is minus the log of the chance that p lacks a feature which has those counts in so many other rows.
// It is the less of two estimates, since the first trusts a prevalence from few rows, and the second deep counts.
func surprise(p, all *part, rows, counts float64) float64 {
	const unseenRows = 0.1 // keeps a feature of every row from being certain
	otherRows, otherTotal := all.rows-p.rows, all.total-p.total
	depth := min(p.total/p.rows/(otherTotal/otherRows), 1)
	eachRowMisses := -p.rows * depth * math.Log1p(-rows/(otherRows+unseenRows))
	bursts := rows * max(math.Log2(counts/rows), 1)
	return min(eachRowMisses, bursts*math.Log(all.total/otherTotal))
}

// stakes words the share of each part's counts that is on some features.
func (s *Study) stakes(features []uint32) string {
	var shares []string
	for _, p := range s.parts[:min(len(s.parts), mostShown)] {
		var counts float64
		p.counts = buffer.Extend(p.counts, len(s.counts))
		for _, feature := range features {
			counts += p.counts[feature]
		}
		shares = append(shares, fmt.Sprintf("%.3g%% of the counts of %s", 100*counts/cmp.Or(p.total, 1), p.name))
	}
	if len(s.parts) > mostShown {
		shares = append(shares, "and so on")
	}
	return strings.Join(shares, ", ")
}
