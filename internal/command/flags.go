package command

import (
	"fmt"
	"math"
	"strconv"

	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
)

// DeclareSeed declares --seed.
func DeclareSeed(f *cli.Flags) *int64 {
	return f.Int("seed N", 1, math.MinInt64, math.MaxInt64, "seed of the random draws")
}

// DeclareDigits declares --digits, with its default.
func DeclareDigits(f *cli.Flags, digits int64) *int64 {
	return f.Int("digits N", digits, 1, 17, "significant digits; 17 reads back exactly")
}

// ParseConcentration parses a value of α0.
func ParseConcentration(text string) (float64, error) {
	alpha0, err := strconv.ParseFloat(text, 64)
	if err == nil && math.IsInf(alpha0, 1) {
		return alpha0, nil
	}
	alpha0, err = cli.Between(dmcore.FloorAlpha0, dmcore.MaxAlpha0)(text)
	if err != nil {
		return 0, fmt.Errorf("%w, or inf", err)
	}
	return alpha0, nil
}
