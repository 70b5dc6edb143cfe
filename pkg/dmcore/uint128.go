package dmcore

import "math/bits"

// A uint128 holds products of two counts, and their sums, exactly.
type uint128 struct{ high, low uint64 }

// product returns a·b for a, b ≥ 0.
func product(a, b int64) uint128 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return uint128{high, low}
}

func (u uint128) plus(v uint128) uint128 {
	low, carry := bits.Add64(u.low, v.low, 0)
	return uint128{u.high + v.high + carry, low}
}

// minus returns u-v, rounded only after the subtraction. Both are below 2^127.
func (u uint128) minus(v uint128) float64 {
	low, borrow := bits.Sub64(u.low, v.low, 0)
	high := u.high - v.high - borrow
	if int64(high) < 0 {
		return -v.minus(u)
	}
	return uint128{high, low}.float()
}

func (u uint128) float() float64 { return float64(u.high)*(1<<64) + float64(u.low) }

func (u uint128) fitsInt64() bool { return u.high == 0 && u.low < 1<<63 }
