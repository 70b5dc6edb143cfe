package diff

import (
	"cmp"
	"math"
	"slices"

	"dmkit/internal/base/advice"
)

// A Selection says how many lines of a kind to keep. The zero value keeps all.
type Selection struct {
	Markers     int // only for features of a flat model, and not with Top or Bottom
	Top, Bottom int
}

// WantsExtremes reports whether it has Top or Bottom.
func (s Selection) WantsExtremes() bool { return s.Top > 0 || s.Bottom > 0 }

func (r *result) keep(s Selection, notes advice.Notes) {
	switch {
	case s.Markers > 0:
		r.keepMarkers(s.Markers)
		if len(r.lines) == 0 {
			notes.Addf("no feature is a marker")
		}
	case s.WantsExtremes():
		r.keepExtremes(s.Top, s.Bottom)
	}
}

// markerScore is the feature's term of the divergence of A from B, share_A·log2fc, if its share is
// significantly higher in A and at least twice B's. Otherwise it is 0. By z alone, a slight rise of a
// ribosomal gene would come before a gene that only A has; by log2fc, a gene that few rows have.
func (f *feature) markerScore() float64 {
	if f.q < level && f.log2FC() >= 1 {
		return f.sides[sideA].share() * f.log2FC()
	}
	return 0
}

// keepMarkers keeps up to n features that mark A, from the best down.
func (r *result) keepMarkers(n int) {
	r.lines = slices.DeleteFunc(r.lines, func(l line) bool { return l.feature.markerScore() == 0 })
	slices.SortStableFunc(r.lines, func(a, b line) int {
		return cmp.Compare(b.feature.markerScore(), a.feature.markerScore())
	})
	r.lines = r.lines[:min(n, len(r.lines))]
}

// keepExtremes keeps up to top lines that are higher in A, and then up to bottom that are
// lower, each from the largest |z| down.
func (r *result) keepExtremes(top, bottom int) {
	slices.SortStableFunc(r.lines, func(a, b line) int { return cmp.Compare(math.Abs(b.z), math.Abs(a.z)) })
	var higher, lower []line
	for _, l := range r.lines {
		switch {
		case l.z > 0 && len(higher) < top:
			higher = append(higher, l)
		case l.z < 0 && len(lower) < bottom:
			lower = append(lower, l)
		}
	}
	r.lines = slices.Concat(higher, lower)
}
