package textio

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A Text is a formatted number, with its length in the last byte. A length of 0
// leaves the number to AppendNumber.
type Text [16]byte

const lengthByte = len(Text{}) - 1

// Len returns the length of the text. The mask shows the compiler that it is within t.
func (t *Text) Len() int { return int(t[lengthByte] & 15) }

const (
	// The layout of a float64.
	mantissaBits = 52
	exponentBias = 1023
	signBit      = 1 << 63

	// The binary exponents that FormatQuickly takes, for values from 2^-13 up to 2^19.
	// %g writes all of those without an exponent.
	minExponent = exponentBias - 13
	exponents   = 32

	// A value is scaled to seven digits before the binary point, and fractionBits after it.
	fractionBits = 20
	half         = 1 << (fractionBits - 1)

	// Text is built in words of eight characters, the first in the lowest byte.
	allZeros     = 0x3030303030303030 // "00000000"
	negativeLead = 0x30303030302e302d // "-0.00000"
)

// A decade holds what it takes to format values from 10^e up to 10^(e+1).
type decade struct {
	scale float64 // 2^fractionBits · 10^(6-e)
	after uint64  // the mask of the digits after the point, if that falls among them
	zeros uint64  // allZeros, with the point in its place if e >= 0
	lead  uint32  // the length of the "0.00" before the digits, if e < 0
	least uint32  // the number of digits before the point, if e >= 0
}

func newDecade(e int) decade {
	d := decade{
		scale: math.Pow10(DefaultDigits-1-e) * (1 << fractionBits),
		zeros: allZeros,
	}
	if e < 0 {
		d.lead = uint32(1 - e)
		return d
	}
	point := e + 1
	d.least = uint32(point)
	d.after = math.MaxUint64 << (8 * point)
	d.zeros ^= ('0' ^ '.') << (8 * point)
	return d
}

// The tables of FormatQuickly.
var quick struct {
	// For each binary exponent: the decade that it starts in, the next one, and
	// the bits of the power of ten between them.
	decades [2 * exponents]decade
	limits  [exponents]uint64
	// The digits of 0 to 9999, the first in the lowest byte.
	digits [10000]uint32
}

func init() {
	for i := range exponents {
		lowest := math.Ldexp(1, minExponent+i-exponentBias)
		e := int(math.Floor(math.Log10(lowest)))
		quick.decades[2*i] = newDecade(e)
		quick.decades[2*i+1] = newDecade(e + 1)
		quick.limits[i] = math.Float64bits(math.Pow10(e + 1))
	}
	for n := range uint32(len(quick.digits)) {
		quick.digits[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
}

// FormatQuickly sets texts to what AppendNumber gives with DefaultDigits, for all
// values but the very small or large and the near ties.
//
// It runs once for each residual that is written. No branch depends on the digits, since
// the processor could not predict it, and masks spare the checks of shifts and indexes.
func FormatQuickly(texts []Text, values []float64) {
	texts = texts[:len(values)]
	for i, v := range values {
		text := &texts[i]
		raw := math.Float64bits(v)
		magnitude := raw &^ signBit
		exponent := magnitude>>mantissaBits - minExponent // too small a one wraps around
		if exponent >= exponents {
			text[lengthByte] = 0
			continue
		}
		// Positive floats are in the order of their bits, so this is 1 from the limit on.
		upper := (quick.limits[exponent] - 1 - magnitude) >> 63
		d := &quick.decades[2*exponent+upper]

		// Round to the seven digits n. The extra 1 gives a near tie, which the product's own
		// rounding could decide, a fraction of 0 or 1. high has four digits if n rounded up to 10^7.
		fixed := uint64(int64(math.Float64frombits(magnitude)*d.scale)) + half + 1
		n := fixed >> fractionBits
		high := n * 109951163 >> 40 // n / 10000: the factor is 2^40 / 10000, rounded up
		if fixed&(1<<fractionBits-2) == 0 || high >= 1000 {
			text[lengthByte] = 0
			continue
		}
		digits := uint64(quick.digits[high]>>8) | uint64(quick.digits[n-high*10000])<<24
		digits += digits & d.after * 255 // moves those after the point up by a byte

		// Write the longest lead, without its sign if there is none, and the digits over its surplus.
		negative := uint32(raw >> 63)
		at := (negative + d.lead) & 7
		binary.LittleEndian.PutUint64(text[:], negativeLead>>(8-8*negative&63))
		binary.LittleEndian.PutUint64(text[at:], digits|d.zeros)

		// Trailing zeros are zero bytes of digits.
		significant := uint32(bits.Len64(digits|1)+7) / 8
		text[lengthByte] = byte(at + max(significant, d.least))
	}
}
