package textio

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A Text is a formatted number, with its length in the last byte. A length of 0
// leaves the number to AppendNumber.
type Text [16]byte

// Len returns the length of the text.
func (t *Text) Len() int { return int(t[15] & 15) }

// A decade holds what it takes to format values from 10^e up to 10^(e+1).
type decade struct {
	scale float64 // 2^20 · 10^(6-e): seven digits, in fixed point
	after uint64  // the mask of the digits after the point, if that falls among them
	zeros uint64  // eight '0' characters, with the point in its place if e >= 0
	lead  uint32  // the length of the "0.00" before the digits, if e < 0
	least uint32  // the number of digits before the point, if e >= 0
}

// The binary exponents that are formatted by hand, 2^-13 to 2^19.
const minExponent, exponents = 1023 - 13, 32

var quick struct {
	// For each binary exponent: the decade that it starts in, the next one, and
	// the bits of the power of ten between them.
	decades [2 * exponents]decade
	limits  [exponents]uint64
	// The digits of 0 to 9999, the first in the lowest byte.
	digits [10000]uint32
}

func init() {
	for i := range quick.decades {
		e := int(math.Floor(math.Log10(math.Ldexp(1, minExponent+i/2-1023)))) + i%2
		d := decade{scale: math.Pow10(6-e) * (1 << 20), zeros: 0x3030303030303030}
		if e < 0 {
			d.lead = uint32(1 - e)
		} else {
			d.after, d.least = math.MaxUint64<<(8*(e+1)), uint32(e+1)
			d.zeros ^= ('0' ^ '.') << (8 * (e + 1))
		}
		quick.decades[i], quick.limits[i/2] = d, math.Float64bits(math.Pow10(e))
	}
	for n := range uint32(len(quick.digits)) {
		quick.digits[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
}

// FormatQuickly sets texts to what AppendNumber gives with DefaultDigits, for all
// values but the very small or large and the near ties. No branch depends on digits.
func FormatQuickly(texts []Text, values []float64) {
	texts = texts[:len(values)]
	for i, v := range values {
		text, raw := &texts[i], math.Float64bits(v)
		magnitude := raw &^ (1 << 63)
		exponent := magnitude>>52 - minExponent
		if exponent >= exponents {
			text[15] = 0
			continue
		}
		d := &quick.decades[2*exponent+(quick.limits[exponent]-1-magnitude)>>63]

		// In a near tie, the product's own rounding could decide.
		fixed := uint64(int64(math.Float64frombits(magnitude)*d.scale)) + 1<<19 + 1
		n := fixed >> 20
		high := n * 109951163 >> 40 // n / 10000
		if fixed&(1<<20-2) == 0 || high >= 1000 {
			text[15] = 0
			continue
		}
		digits := uint64(quick.digits[high]>>8) | uint64(quick.digits[n-high*10000])<<24
		digits += digits & d.after * 255 // make room for the point

		negative := uint32(raw >> 63)
		at := (negative + d.lead) & 7
		binary.LittleEndian.PutUint64(text[:], 0x30303030302e302d>>(8-8*negative&63)) // "-0.00000"
		binary.LittleEndian.PutUint64(text[at:], digits|d.zeros)
		text[15] = byte(at + max(uint32(bits.Len64(digits|1)+7)/8, d.least))
	}
}
