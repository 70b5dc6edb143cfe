package special

import "math"

// expTable holds 2^(i/64).
var expTable = func() [64]float64 {
	var t [64]float64
	for i := range t {
		t[i] = math.Exp2(float64(i) / 64)
	}
	return t
}()

// expMinus returns exp(-a) for a ≥ 0, to a relative 1e-13, and at least exp(-700). Like log1p it has no
// division. With -a = (n/64)·log 2 + r, it is 2^(n/64)·exp(r), and five terms give the last.
func expMinus(a float64) float64 {
	const step = math.Ln2 / 64
	if a > 700 {
		a = 700
	}
	n := -int64(a*(1/step) + 0.5)
	r := -a - float64(n)*step
	r2 := r * r
	scale := math.Float64frombits(math.Float64bits(expTable[n&63]) + uint64(n>>6)<<52)
	return scale * (1 + r + r2*((0.5+r*(1.0/6))+r2*(1.0/24)))
}

// log1pTable holds 1/c and log c, for c = 1 + i/256 up to 2.
var log1pTable = func() [512]logEntry {
	var t [512]logEntry
	copy(t[:], logTable[:])
	t[len(logTable)] = logEntry{inverse: 0.5, log: math.Ln2}
	return t
}()

// Softplus sets m[i] to log(1 + exp(eta[i])), and d[i] to its derivative, the logistic function.
func Softplus(m, d, eta []float64) {
	m = m[:len(eta)]
	d = d[:len(eta)]
	for i, x := range eta {
		d[i] = expMinus(math.Abs(x))
	}
	for i, x := range eta {
		// This is log1p for an e of at most 1, and so with no exponent.
		e := d[i]
		entry := &log1pTable[int(e*256+0.5)&511]
		r := e*entry.inverse + (entry.inverse - 1)
		r2 := r * r
		m[i] = (x+math.Abs(x))/2 + entry.log + (r + r2*((r*(1.0/3)-0.5)+r2*(r*0.2-0.25)))
		// Indexing by the sign spares a branch that could not be predicted.
		numerators := [2]float64{1, e}
		d[i] = numerators[math.Float64bits(x)>>63] / (1 + e)
	}
}

// SoftplusIntegral returns the integral of log(1 + exp(x)) up to eta, which is -Li₂(-exp(eta)), within 1e-10.
// It takes the series of the dilogarithm in u = log(1 + exp(-|eta|)), whose coefficients are Bernoulli numbers.
func SoftplusIntegral(eta float64) float64 {
	u := log1p(expMinus(math.Abs(eta)))
	v := u * u
	below := u + v/4 + u*v*(1.0/36-v*(1.0/3600-v*(1.0/211680-v*(1.0/10886400))))
	if eta > 0 {
		return math.Pi*math.Pi/6 + eta*eta/2 - below
	}
	return below
}
