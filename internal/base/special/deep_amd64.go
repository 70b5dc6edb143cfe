//go:build !amd64.v3

package special

import (
	"math"

	"golang.org/x/sys/cpu"
)

// deepRises replaces the first values of d.x by deepRise of them, and returns how many.
func deepRises(d *Deep) (done int) {
	if !cpu.X86.HasAVX2 || d.n < 4 {
		return 0
	}
	deepRisesAVX2(&d.b, &d.delta, &d.x, d.n&^3, &vectorConstants)
	return d.n &^ 3
}

//go:noescape
func deepRisesAVX2(b, delta, x *[DeepRun]float64, n int, constants *[22][4]float64)

// The constants of deep_amd64.s, in its order.
var vectorConstants = func() (vectors [22][4]float64) {
	for i, v := range [...]float64{
		0.5, 1, 6, 7, 8, 10, 12, math.Ln2, 1.0 / 3, 0.2, 0.25, 1.0 / 6,
		1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360,
		1 << 52, 1<<52 + 1023, math.Float64frombits(255 << 1), math.Float64frombits(2047 << 52),
	} {
		vectors[i] = [4]float64{v, v, v, v}
	}
	return vectors
}()
