package cells

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// DefaultDigits is the usual number of significant digits.
const DefaultDigits = 7

// NumberRoom is the space that a formatted number may touch.
const NumberRoom = 32

// AppendNumber appends the finite number v like C's %g, except that whole
// numbers up to 2^53 are written in full and zero has no sign. 17 digits give
// the shortest text that reads back as v.
func AppendNumber(dst []byte, v float64, digits int) []byte {
	if IsCount(math.Abs(v)) {
		return strconv.AppendInt(dst, int64(v), 10)
	}
	if digits >= 17 {
		if a := math.Abs(v); a >= 1e-4 && a < MaxCount {
			return strconv.AppendFloat(dst, v, 'f', -1, 64)
		}
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'g', digits, 64)
}

// A decade holds what PutNumber needs for values from 10^e up to 10^(e+1).
type decade struct {
	scale float64 // 10^(6-e), which makes the seven digits an integer
	whole uint64  // the mask of the digits before the point; all of them if e < 0
	zeros uint64  // eight '0' characters, with the point in its place if e >= 0
	lead  int     // the length of the "0.00" before the digits, if e < 0
	least int     // the number of digits before the point, if e >= 0
}

// The binary exponents that PutNumber formats by hand, 2^-13 to 2^19.
const minExponent, exponents = 1023 - 13, 32

var (
	decades [16]decade
	// For each binary exponent: the decade that it starts in, and the bits of
	// the power of ten that ends that decade.
	decadeOf [exponents]struct{ index, limit uint64 }
)

func init() {
	for e := -4; e <= 6; e++ {
		d := decade{scale: math.Pow10(6 - e), whole: math.MaxUint64, zeros: 0x3030303030303030, lead: 1 - e}
		if e >= 0 {
			d.whole, d.lead, d.least = 1<<(8*(e+1))-1, 0, e+1
			d.zeros ^= ('0' ^ '.') << (8 * (e + 1))
		}
		decades[e+4] = d
	}
	for i := range decadeOf {
		e := int(math.Floor(math.Log10(math.Ldexp(1, minExponent+i-1023))))
		decadeOf[i].index, decadeOf[i].limit = uint64(e+4), math.Float64bits(math.Pow10(e+1))
	}
}

// PutNumber writes what AppendNumber would with DefaultDigits, and returns its
// length. Values of ordinary size take no branch that depends on their digits.
func PutNumber(dst *[NumberRoom]byte, v float64) int {
	raw := math.Float64bits(v)
	magnitude := raw &^ (1 << 63)
	exponent := magnitude>>52 - minExponent
	if exponent >= exponents {
		return len(AppendNumber(dst[:0], v, DefaultDigits))
	}
	start := &decadeOf[exponent]
	d := &decades[(start.index+(start.limit-1-magnitude)>>63)&15]

	// Round in fixed point with 20 fraction bits. A near tie, where the
	// product's own rounding could decide, and a carry go the slow way.
	fixed := uint64(int64(math.Float64frombits(magnitude)*d.scale*(1<<20))) + 1<<19
	n := fixed >> 20
	if (fixed+1)&(1<<20-1) <= 1 || n >= 1e7 {
		return len(AppendNumber(dst[:0], v, DefaultDigits))
	}

	// Spread n over eight bytes by halves, first digit lowest; the first is 0.
	high := n * 109951163 >> 40 // n / 10000
	fours := high | (n-high*10000)<<32
	hundreds := fours * 5243 >> 19 & 0x7f0000007f
	twos := hundreds | (fours-hundreds*100)<<16
	tens := twos * 103 >> 10 & 0xf000f000f000f
	digits := (tens | (twos-tens*10)<<8) >> 8

	digits = digits&d.whole | digits&^d.whole<<8
	length := max((bits.Len64(digits)+7)/8, d.least)
	at := int(raw >> 63)
	dst[0] = '-'
	binary.LittleEndian.PutUint64(dst[at:], 0x3030303030302e30) // "0.000000"
	at += d.lead & 7
	binary.LittleEndian.PutUint64(dst[at:], digits|d.zeros)
	return at + length
}

// AppendStatistic is AppendNumber for any value: NaN is NA, and the infinities
// are inf and -inf.
func AppendStatistic(dst []byte, v float64, digits int) []byte {
	switch {
	case math.IsNaN(v):
		return append(dst, "NA"...)
	case math.IsInf(v, 1):
		return append(dst, "inf"...)
	case math.IsInf(v, -1):
		return append(dst, "-inf"...)
	}
	return AppendNumber(dst, v, digits)
}
