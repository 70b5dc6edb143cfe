package special

// UrnSums are sums over draws m from a Pólya urn with initial weight a. They are
// the derivatives of Σ log(a+m) in log a.
type UrnSums struct {
	Fresh  float64 // Σ a/(a+m), the first derivative
	Repeat float64 // Σ m/(a+m): the number of draws minus Fresh, but exact for a large a
	Second float64 // Σ am/(a+m)², the second derivative
}

// Plus returns s + weight·t.
func (s UrnSums) Plus(weight float64, t UrnSums) UrnSums {
	return UrnSums{
		Fresh:  s.Fresh + weight*t.Fresh,
		Repeat: s.Repeat + weight*t.Repeat,
		Second: s.Second + weight*t.Second,
	}
}

const (
	// fewTerms is the most terms that are added one by one where the series would serve.
	fewTerms = 6
	// From exactBelow on, adding 1 to a float64 may leave it as it is.
	exactBelow = 1 << 53
	// When a is more than dominantWeight times any m, a/(a+m) is taken for 1.
	dominantWeight = 1e6
)

// Urn sums over the whole numbers lo ≤ m < hi.
func Urn(a, lo, hi float64) UrnSums {
	var s UrnSums
	for ; lo < hi; lo++ {
		few := hi-lo <= fewTerms && hi < exactBelow
		if !(a+lo < seriesFrom || few) {
			break
		}
		r := 1 / (a + lo)
		fresh := a * r
		repeat := lo * r
		s.Fresh += fresh
		s.Repeat += repeat
		s.Second += fresh * repeat
	}
	if lo >= hi {
		return s
	}

	// With z = a+lo, w = a+hi and u = (w-z)/z, the remaining terms have
	//
	//	Σ 1/(a+m)  = ψ(w) - ψ(z) = log(1+u) + rest
	//	Σ 1/(a+m)² = ψ'(z) - ψ'(w)
	z := a + lo
	rz := 1 / z
	rw := 1 / (a + hi)
	u := (hi - lo) * rz
	first := u * rw             // 1/z - 1/w
	second := first * (rz + rw) // 1/z² - 1/w²
	rest := first/2 + second/12 + (digammaTail(rz) - digammaTail(rw))
	digamma := log1p(u) + rest
	trigamma := first + second/2 + (trigammaTail(rz) - trigammaTail(rw))

	fresh := a * digamma
	repeat := hi - lo - fresh
	if a > hi { // that difference cancels
		repeat = z*(log1pDeficit(u)-rest) + lo*digamma
	}
	secondDerivative := fresh - a*a*trigamma
	if a > dominantWeight*hi { // so does this one
		secondDerivative = repeat
	}
	return s.Plus(1, UrnSums{Fresh: fresh, Repeat: repeat, Second: secondDerivative})
}
