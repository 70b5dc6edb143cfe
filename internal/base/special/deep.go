package special

// DeepRun is the capacity of a Deep.
const DeepRun = 64

// A Deep gathers calls of Contrast that need Stirling's series, to make them four at
// a time where the processor can. The results are the same to the last bit either way.
type Deep struct {
	b, delta, x [DeepRun]float64 // the arguments of deepRise; its results overwrite x
	n           int
}

// Add queues the absolute value of Contrast(alpha, x, q, p, gap), if that call would come
// to deepRise. At most DeepRun may be queued. Add must stay small enough to inline.
func (d *Deep) Add(alpha, x, q, p, gap float64) (queued bool) {
	const largestFinite = 1e300 // any alpha above it stands for +Inf
	b := alpha * min(q, p)
	delta := alpha * max(gap, -gap)
	if !(x > stirlingFrom && delta >= nearTie*b && alpha <= largestFinite) {
		return false
	}
	at := d.n % DeepRun
	d.b[at] = b
	d.delta[at] = delta
	d.x[at] = x
	d.n++
	return true
}

// Sizes returns the absolute values of the queued contrasts, and empties the queue.
// The next Add overwrites them.
func (d *Deep) Sizes() []float64 {
	n := d.n
	done := deepRises(d)
	for i := done; i < n; i++ {
		d.x[i] = deepRise(d.b[i], d.delta[i], d.x[i])
	}
	d.n = 0
	return d.x[:n]
}
