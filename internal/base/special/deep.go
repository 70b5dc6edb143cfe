package special

// DeepRun is the capacity of a Deep.
const DeepRun = 64

// A Deep gathers calls of Contrast that need Stirling's series, to make them four at
// a time where the processor can. The results are the same to the last bit either way.
type Deep struct {
	b, delta, x [DeepRun]float64
	n           int
}

// Add queues the size of Contrast(alpha, x, q, p, gap), unless that is of another case.
func (d *Deep) Add(alpha, x, q, p, gap float64) (queued bool) {
	b, delta := alpha*min(q, p), alpha*max(gap, -gap)
	if !(x > stirlingFrom && delta >= nearTie*b && alpha <= 1e300) {
		return false
	}
	at := d.n % DeepRun
	d.b[at], d.delta[at], d.x[at] = b, delta, x
	d.n++
	return true
}

// Sizes returns the absolute values of the queued contrasts, and empties the queue.
func (d *Deep) Sizes() []float64 {
	n := d.n
	for i := deepRises(d); i < n; i++ {
		d.x[i] = deepRise(d.b[i], d.delta[i], d.x[i])
	}
	d.n = 0
	return d.x[:n]
}
