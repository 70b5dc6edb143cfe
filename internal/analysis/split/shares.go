package split

import (
	"errors"
	"math/big"
	"strings"
)

var errBadShares = errors.New("want one fraction, or two with a comma between, that are above 0 and together at most 1")

// ParseShares parses one or two fractions, such as "0.8" or "1/3,1/3". It returns them
// followed by the remainder, which may be 0, so that the shares add up to 1.
func ParseShares(text string) ([]*big.Rat, error) {
	fractions := strings.Split(text, ",")
	if len(fractions) > 2 {
		return nil, errBadShares
	}
	var shares []*big.Rat
	rest := big.NewRat(1, 1)
	for _, fraction := range fractions {
		share, ok := new(big.Rat).SetString(fraction)
		if !ok || share.Sign() <= 0 {
			return nil, errBadShares
		}
		shares = append(shares, share)
		rest.Sub(rest, share)
	}
	if rest.Sign() < 0 {
		return nil, errBadShares
	}
	return append(shares, rest), nil
}

// conditionalChances returns the chance of each side, given that none before it was
// taken. That of the last is exactly 1.
func conditionalChances(sides []*Side) []float64 {
	chances := make([]float64, len(sides))
	rest := big.NewRat(1, 1)
	for i, side := range sides[:len(sides)-1] {
		chances[i], _ = new(big.Rat).Quo(side.Share, rest).Float64()
		rest.Sub(rest, side.Share)
	}
	chances[len(sides)-1] = 1
	return chances
}

// exactPart returns ⌊share × total⌋.
func exactPart(share *big.Rat, total int64) int64 {
	part := big.NewInt(total)
	part.Mul(part, share.Num())
	part.Quo(part, share.Denom())
	return part.Int64()
}
