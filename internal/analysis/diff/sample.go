package diff

// A sample is one column's sums over some rows: those that have counts in its block.
type sample struct {
	alpha0 float64
	rows   float64
	// unscaled is Σn as it was counted. In the other sums n has its side's factor.
	unscaled float64

	n         float64 // Σn
	nn        float64 // Σn²
	nnn       float64 // Σn³
	oneOverN  float64 // Σ1/n
	oneShrunk float64 // Σ1/(n + α0)

	x       float64 // Σx
	xx      float64 // Σx²
	xn      float64 // Σx·n
	xxx     float64 // Σx³
	xxn     float64 // Σx²·n
	xnn     float64 // Σx·n²
	xOverN  float64 // Σx/n
	xShrunk float64 // Σx/(n + α0)
}

// A stratum is one column's samples: of each side, and of both together.
type stratum struct {
	sides [2]sample
	both  sample
}

// comparable reports whether the stratum says anything of a difference between the sides.
func (s *stratum) comparable() bool {
	return s.sides[sideA].n > 0 && s.sides[sideB].n > 0 && s.both.varies()
}

// share returns the sample's own p.
func (s *sample) share() float64 { return s.x / s.n }

// varies reports whether the column has some of the counts, but not all.
func (s *sample) varies() bool {
	p := s.share()
	return p > 0 && p < 1
}

// inflated weights a sum by the factor by which the DM's variance exceeds the
// multinomial's. It takes f = Σf and fn = Σf·n, and holds at α0 = ∞ too:
//
//	Σf·(n + α0)/(1 + α0) = Σf + (Σf·n - Σf)/(1 + α0)
func (s *sample) inflated(f, fn float64) float64 { return f + (fn-f)/(1+s.alpha0) }

// spread returns the variance of Σx under the DM, over p(1-p):
//
//	Σn·(n + α0)/(1 + α0)
func (s *sample) spread() float64 { return s.inflated(s.n, s.nn) }

// squares returns the sum of squares about the sample's own p. Rounding could take it below 0.
//
//	Σ(x - np)² = Σx² - 2p·Σxn + p²·Σn²
func (s *sample) squares() float64 {
	p := s.share()
	return max(s.xx-2*p*s.xn+p*p*s.nn, 0)
}

// expectedSquares returns the expectation of squares under the DM, which allows for p
// being estimated from the same rows:
//
//	p(1-p)·[spread·(1 + Σn²/(Σn)²) - 2·Σn²·(n + α0)/(1 + α0) / Σn]
func (s *sample) expectedSquares() float64 {
	p := s.share()
	return p * (1 - p) * (s.spread()*(1+s.nn/(s.n*s.n)) - 2*s.inflated(s.nn, s.nnn)/s.n)
}

// cubes returns the sum of cubes about the sample's own p:
//
//	Σ(x - np)³ = Σx³ - 3p·Σx²n + 3p²·Σxn² - p³·Σn³
func (s *sample) cubes() float64 {
	p := s.share()
	return s.xxx - p*(3*s.xxn-p*(3*s.xnn-p*s.nnn))
}

// relativeVariance returns ΣVar(x/n)/p², where Var(x) is:
//
//	multinomial   np(1-p)
//	NB            np + (np)²/θ
//	DM            np(1-p)·(n + α0)/(1 + α0)
func (s *sample) relativeVariance(p, theta float64, assumed Variance) float64 {
	switch assumed {
	case Multinomial:
		return (1 - p) / p * s.oneOverN
	case NB:
		return s.oneOverN/p + s.rows/theta
	default:
		return (1 - p) / p * s.inflated(s.oneOverN, s.rows)
	}
}
