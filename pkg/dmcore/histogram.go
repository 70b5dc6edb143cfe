package dmcore

import (
	"cmp"
	"math/bits"

	"dmkit/internal/base/special"
)

// A histogram lists positive values in ascending order, with how often each occurs.
type histogram []bin

type bin struct{ value, times int64 }

func (h histogram) rows() (n int64) {
	for _, b := range h {
		n += b.times
	}
	return n
}

func (h histogram) sum() (total int64) {
	for _, b := range h {
		total += b.value * b.times
	}
	return total
}

// sumOf adds f over all occurrences.
func (h histogram) sumOf(f func(value float64) float64) (sum float64) {
	for _, b := range h {
		sum += float64(b.times) * f(float64(b.value))
	}
	return sum
}

func square(x float64) float64 { return x * x }

// urn adds special.Urn(a, 0, value) over all occurrences. Each stretch between
// two values is summed once, weighted by the occurrences that reach it.
func (h histogram) urn(a float64) (sums special.UrnSums) {
	var reaching float64
	for i := len(h) - 1; i > 0; i-- {
		reaching += float64(h[i].times)
		if lo := float64(h[i-1].value); h[i].value-h[i-1].value == 1 {
			r := 1 / (a + lo)
			sums = sums.Plus(reaching, special.UrnSums{Fresh: a * r, Repeat: lo * r, Slope: a * r * lo * r})
		} else {
			sums = sums.Plus(reaching, special.Urn(a, lo, float64(h[i].value)))
		}
	}
	if reaching += float64(h[0].times); h[0].value > 1 {
		sums = sums.Plus(reaching, special.Urn(a, 1, float64(h[0].value)))
	}
	sums.Fresh += reaching // the first draw is always fresh
	return sums
}

func (h histogram) merged(other histogram) histogram {
	return mergeSorted(h, other,
		func(a, b bin) int { return cmp.Compare(a.value, b.value) },
		func(a, b bin) bin { return bin{a.value, a.times + b.times} })
}

// mergeSorted merges two ascending lists, and joins the elements that compare equal.
func mergeSorted[T bin | colStats | groupStats](a, b []T, compare func(T, T) int, join func(T, T) T) []T {
	out := make([]T, 0, max(len(a), len(b)))
	for len(a) > 0 && len(b) > 0 {
		switch order := compare(a[0], b[0]); {
		case order < 0:
			out, a = append(out, a[0]), a[1:]
		case order > 0:
			out, b = append(out, b[0]), b[1:]
		default:
			out, a, b = append(out, join(a[0], b[0])), a[1:], b[1:]
		}
	}
	return append(append(out, a...), b...)
}

// A binStore keeps many short histograms in few allocations.
type binStore struct{ page histogram }

func (s *binStore) keep(h histogram) histogram {
	if cap(s.page)-len(s.page) < len(h) {
		s.page = make(histogram, 0, max(len(h), min(2*cap(s.page), 1<<14)))
	}
	start := len(s.page)
	s.page = append(s.page, h...)
	return s.page[start:len(s.page):len(s.page)]
}

type uint128 struct{ high, low uint64 }

func product(a, b int64) uint128 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return uint128{high, low}
}

func (u uint128) plus(v uint128) uint128 {
	low, carry := bits.Add64(u.low, v.low, 0)
	return uint128{u.high + v.high + carry, low}
}

// minus returns u-v, rounded only after the subtraction. Both are below 2^127.
func (u uint128) minus(v uint128) float64 {
	low, borrow := bits.Sub64(u.low, v.low, 0)
	high := u.high - v.high - borrow
	if int64(high) < 0 {
		return -v.minus(u)
	}
	return uint128{high, low}.float()
}

func (u uint128) float() float64 { return float64(u.high)*(1<<64) + float64(u.low) }
