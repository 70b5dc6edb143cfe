//go:build !amd64.v3

package special

import (
	"math"

	"golang.org/x/sys/cpu"
)

// lanes is the number of float64s in an AVX2 register.
const lanes = 4

// deepRises replaces the first values of d.x by deepRise of them, and returns how many.
func deepRises(d *Deep) (done int) {
	if !cpu.X86.HasAVX2 || d.n < lanes {
		return 0
	}
	done = d.n &^ (lanes - 1)
	deepRisesAVX2(&d.b, &d.delta, &d.x, done, &vectorConstants)
	return done
}

//go:noescape
func deepRisesAVX2(b, delta, x *[DeepRun]float64, n int, constants *[22][lanes]float64)

// The constants of deep_amd64.s, which knows them by their indexes, each in all lanes.
var vectorConstants = func() [22][lanes]float64 {
	var vectors [22][lanes]float64
	for i, v := range [...]float64{
		// 0 and 1
		0.5, 1,
		// 2 to 6: rising8, and the shift by its eight terms
		6, 7, 8, 10, 12,
		// 7 to 11: log1p
		math.Ln2, 1.0 / 3, 0.2, 0.25, 1.0 / 6,
		// 12 to 17: stirling
		1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360,
		// 18 and 19: to turn a biased exponent into a float64
		1 << 52, 1<<52 + 1023,
		// 20 and 21: the masks of an index into logTable, doubled, and of an exponent
		math.Float64frombits(255 << 1), math.Float64frombits(2047 << 52),
	} {
		vectors[i] = [lanes]float64{v, v, v, v}
	}
	return vectors
}()
