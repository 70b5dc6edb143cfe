package hdf5

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// maxExact is the bound up to which a float64 holds every integer.
const maxExact = 1 << 53

// numbers converts raw elements, whose bytes it may reorder, to dst. Each type has a loop
// of its own, so that the type is not tested for each element.
func (t *datatype) numbers(dst []float64, raw []byte) error {
	if t.bigEndian {
		for element := range slices.Chunk(raw, int(t.size)) {
			slices.Reverse(element)
		}
	}
	switch {
	case t.class == floatClass:
		t.floats(dst, raw)
	case t.size == 8:
		return t.wideIntegers(dst, raw)
	default:
		t.narrowIntegers(dst, raw)
	}
	return nil
}

func (t *datatype) floats(dst []float64, raw []byte) {
	switch t.size {
	case 4:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:])))
		}
	case 8:
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
		}
	default:
		for i := range dst {
			dst[i] = float16(binary.LittleEndian.Uint16(raw[2*i:]))
		}
	}
}

func (t *datatype) wideIntegers(dst []float64, raw []byte) error {
	least := int64(0) // an unsigned value from 2^63 on reads as negative
	if t.signed {
		least = -maxExact
	}
	for i := range dst {
		n := int64(binary.LittleEndian.Uint64(raw[8*i:]))
		if n < least || n > maxExact {
			return errors.New("an integer is past the limit of 2^53; scale the counts down")
		}
		dst[i] = float64(n)
	}
	return nil
}

func (t *datatype) narrowIntegers(dst []float64, raw []byte) {
	// With sign the value of the sign bit, (n ^ sign) - sign extends that bit without a branch.
	var sign int64
	if t.signed {
		sign = 1 << (8*t.size - 1)
	}
	switch t.size {
	case 1:
		for i := range dst {
			dst[i] = float64((int64(raw[i]) ^ sign) - sign)
		}
	case 2:
		for i := range dst {
			dst[i] = float64((int64(binary.LittleEndian.Uint16(raw[2*i:])) ^ sign) - sign)
		}
	default:
		for i := range dst {
			dst[i] = float64((int64(binary.LittleEndian.Uint32(raw[4*i:])) ^ sign) - sign)
		}
	}
}

// float16 decodes IEEE 754's binary16: a sign bit, 5 bits of exponent and 10 of fraction.
func float16(bits uint16) float64 {
	const (
		fractionBits = 10
		one          = 1 << fractionBits // the implied leading bit
		maxExponent  = 31
		bias         = 15
	)
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> fractionBits & maxExponent)
	fraction := float64(bits % one)
	var magnitude float64
	switch {
	case exponent == 0: // subnormal
		magnitude = math.Ldexp(fraction, 1-bias-fractionBits)
	case exponent < maxExponent:
		magnitude = math.Ldexp(one+fraction, exponent-bias-fractionBits)
	case fraction == 0:
		magnitude = math.Inf(1)
	default:
		magnitude = math.NaN()
	}
	return magnitude * sign
}
