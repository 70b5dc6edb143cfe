package special

// UrnSums are sums over draws m from a Pólya urn with initial weight a. They are
// the derivatives of Σ log(a+m) in log a.
type UrnSums struct {
	Fresh  float64 // Σ a/(a+m), the first derivative
	Repeat float64 // Σ m/(a+m): the number of draws less Fresh, but exact for a large a
	Slope  float64 // Σ am/(a+m)², the second derivative
}

// Plus returns s + weight·t.
func (s UrnSums) Plus(weight float64, t UrnSums) UrnSums {
	return UrnSums{s.Fresh + weight*t.Fresh, s.Repeat + weight*t.Repeat, s.Slope + weight*t.Slope}
}

// Urn sums over the whole numbers lo ≤ m < hi.
func Urn(a, lo, hi float64) (s UrnSums) {
	for ; lo < hi && (a+lo < seriesFrom || hi-lo <= 6 && hi < 1<<53); lo++ {
		r := 1 / (a + lo)
		fresh, repeat := a*r, lo*r
		s = UrnSums{s.Fresh + fresh, s.Repeat + repeat, s.Slope + fresh*repeat}
	}
	if lo >= hi {
		return s
	}

	// With z = a+lo and w = a+hi: ψ(w)-ψ(z) = log(1+u) + rest, where u = (w-z)/z.
	z, rz, rw := a+lo, 1/(a+lo), 1/(a+hi)
	u := (hi - lo) * rz
	first := u * rw // 1/z - 1/w
	second := first * (rz + rw)
	rest := first/2 + second/12 + (digammaTail(rz) - digammaTail(rw))
	digamma := log1p(u) + rest
	trigamma := first + second/2 + (trigammaTail(rz) - trigammaTail(rw))

	fresh := a * digamma
	repeat := hi - lo - fresh
	if a > hi { // that difference cancels
		repeat = z*(log1pDeficit(u)-rest) + lo*digamma
	}
	slope := fresh - a*a*trigamma
	if a > 1e6*hi { // so does this one, and a/(a+m) is all but 1
		slope = repeat
	}
	return s.Plus(1, UrnSums{fresh, repeat, slope})
}
