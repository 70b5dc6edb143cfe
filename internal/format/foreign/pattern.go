package foreign

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/triplet"
)

// A Pattern picks features by their keys, IDs or symbols. It is safe for concurrent use.
type Pattern struct {
	Text string
	// Groups, if not nil, gives the features one more name each, such as a lineage.
	Groups *sheet.Grouping

	globs      []*glob
	hasCounts  atomic.Bool         // a row has had a share
	otherNames map[string][]string // by key
}

type glob struct {
	text       string
	expression *regexp.Regexp
	matched    atomic.Bool
}

// Pattern returns that of a text with commas between its alternatives, in which * is any text and ? any character.
func (s *Inputs) Pattern(text string) (*Pattern, error) {
	p := &Pattern{Text: text, otherNames: map[string][]string{}}
	for alternative := range strings.SplitSeq(text, ",") {
		p.globs = append(p.globs, &glob{text: alternative, expression: regexp.MustCompile(label.Glob(alternative))})
	}
	features, err := s.Annotations(sheet.Features)
	if features == nil {
		return p, err
	}
	for _, names := range [][]string{features.IDs, features.Symbols} {
		for i, name := range names {
			p.otherNames[features.Keys[i]] = append(p.otherNames[features.Keys[i]], name)
		}
	}
	for _, key := range features.Keys { // which count even if they have no entries
		p.Matches(key)
	}
	return p, nil
}

// Patterns returns that of each text.
func (s *Inputs) Patterns(texts []string) ([]*Pattern, error) {
	var patterns []*Pattern
	for _, text := range texts {
		p, err := s.Pattern(text)
		if err != nil {
			return nil, err
		}
		patterns = append(patterns, p)
	}
	return patterns, nil
}

// Matches reports whether p picks the feature with this key.
func (p *Pattern) Matches(key string) bool {
	names := append([]string{key}, p.otherNames[key]...)
	if p.Groups != nil && p.Groups.Group(key) != "" {
		names = append(names, p.Groups.Group(key))
	}
	matches := false
	for _, g := range p.globs {
		if slices.ContainsFunc(names, g.expression.MatchString) {
			g.matched.Store(true)
			matches = true
		}
	}
	return matches
}

// Check is an error if an alternative has matched no feature so far.
func (p *Pattern) Check() error {
	for _, g := range p.globs {
		if !g.matched.Load() {
			return fmt.Errorf("the pattern %.60q matches no feature; check its case, as mouse genes start with mt-, "+
				"and that the input has such names", g.text)
		}
	}
	return nil
}

// HasCounts reports whether any share so far was not zero.
func (p *Pattern) HasCounts() bool { return p.hasCounts.Load() }

// NewShare returns for one goroutine the function that gives the share of a row's total that p picks.
func (p *Pattern) NewShare() func(cols *triplet.Labels, row *triplet.Row) float64 {
	var picked []bool // by column
	return func(cols *triplet.Labels, row *triplet.Row) float64 {
		for col := len(picked); col < cols.Len(); col++ {
			picked = append(picked, p.Matches(cols.Key(uint32(col))))
		}
		var part, total float64
		for j, col := range row.Cols {
			total += row.Values[j]
			if picked[col] {
				part += row.Values[j]
			}
		}
		if part != 0 {
			p.hasCounts.Store(true)
		}
		return part / total
	}
}
