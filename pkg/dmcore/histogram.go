package dmcore

import (
	"cmp"

	"dmkit/internal/base/special"
)

// A histogram lists positive values in ascending order, with how often each occurs.
// Once made it is never changed, so statistics may share one.
type histogram []bin

type bin struct{ value, times int64 }

// rows returns the number of occurrences.
func (h histogram) rows() int64 {
	var rows int64
	for _, b := range h {
		rows += b.times
	}
	return rows
}

func (h histogram) sum() int64 {
	var sum int64
	for _, b := range h {
		sum += b.value * b.times
	}
	return sum
}

// sumOf adds f over all occurrences.
func (h histogram) sumOf(f func(value float64) float64) float64 {
	var sum float64
	for _, b := range h {
		sum += float64(b.times) * f(float64(b.value))
	}
	return sum
}

func square(x float64) float64 { return x * x }

// urn adds special.Urn(a, 0, value) over all occurrences, of which there must be some.
// Each stretch between two values is summed once, weighted by the occurrences that
// reach its end.
func (h histogram) urn(a float64) special.UrnSums {
	var sums special.UrnSums
	var reaching float64
	for i := len(h) - 1; i > 0; i-- {
		reaching += float64(h[i].times)
		lo := float64(h[i-1].value)
		if h[i].value-h[i-1].value == 1 {
			// A stretch of one draw is common among small counts, and needs no call.
			r := 1 / (a + lo)
			sums = sums.Plus(reaching, special.UrnSums{Fresh: a * r, Repeat: lo * r, Second: a * r * lo * r})
		} else {
			sums = sums.Plus(reaching, special.Urn(a, lo, float64(h[i].value)))
		}
	}
	reaching += float64(h[0].times)
	if h[0].value > 1 {
		sums = sums.Plus(reaching, special.Urn(a, 1, float64(h[0].value)))
	}
	sums.Fresh += reaching // the draw m = 0 adds a/a to Fresh, and nothing to the others
	return sums
}

func (h histogram) merged(other histogram) histogram {
	return mergeSorted(h, other,
		func(a, b bin) int { return cmp.Compare(a.value, b.value) },
		func(a, b bin) bin { return bin{a.value, a.times + b.times} })
}

// mergeSorted merges two ascending lists into a new one, and joins the elements that
// compare equal.
func mergeSorted[T bin | colStats | groupStats](a, b []T, compare func(T, T) int, join func(T, T) T) []T {
	out := make([]T, 0, max(len(a), len(b)))
	for len(a) > 0 && len(b) > 0 {
		order := compare(a[0], b[0])
		switch {
		case order < 0:
			out = append(out, a[0])
			a = a[1:]
		case order > 0:
			out = append(out, b[0])
			b = b[1:]
		default:
			out = append(out, join(a[0], b[0]))
			a = a[1:]
			b = b[1:]
		}
	}
	out = append(out, a...)
	return append(out, b...)
}

// A binStore keeps many short histograms in few allocations.
type binStore struct{ page histogram }

// maxPageBins is where a binStore's pages stop doubling.
const maxPageBins = 1 << 14

// keep returns a copy of h, which the caller may then reuse.
func (s *binStore) keep(h histogram) histogram {
	if cap(s.page)-len(s.page) < len(h) {
		doubled := min(2*cap(s.page), maxPageBins)
		s.page = make(histogram, 0, max(len(h), doubled))
	}
	start := len(s.page)
	s.page = append(s.page, h...)
	end := len(s.page)
	return s.page[start:end:end]
}
