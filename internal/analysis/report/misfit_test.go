package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

// alike returns n features of 100 rows, whose variance is ratio times the expected.
func alike(n int, mean, ratio float64) []meanVariance {
	return slices.Repeat([]meanVariance{{total: 100 * mean, mean: mean, variance: ratio * mean, expected: mean}}, n)
}

func TestBandsAreJoinedUntilFull(t *testing.T) {
	for _, c := range []struct {
		features []meanVariance
		want     string
	}{
		{alike(7, 2, 1), ""},
		{alike(8, 0.09, 1), ""}, // too few counts
		{alike(8, 0.1, 1), "8 in 0.1-0.316 with 80;"},
		{slices.Concat(alike(8, 2, 1), alike(8, 5, 1)), "8 in 1-3.16 with 1600;8 in 3.16-10 with 4000;"},
		{slices.Concat(alike(4, 2, 1), alike(4, 5, 1), alike(8, 20, 1), alike(1, 50, 1)), "8 in 1-10 with 2800;9 in 10-100 with 21000;"},
		{slices.Concat(alike(8, 2, 1), alike(1, 5, 1)), "9 in 1-10 with 2100;"},
	} {
		var got string
		for _, b := range bandsOf(c.features, c.features) {
			got += fmt.Sprintf("%d in %.3g-%.3g with %.0f;", len(b.own), b.lo, b.hi, b.counts)
		}
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestFailuresNameTheirFeatures(t *testing.T) {
	for _, c := range []struct {
		ratios          [4]float64 // of ten features each, with the means 2, 5, 20 and 50
		short, sentence string
	}{
		{[4]float64{1.9, 1, 0.55, 1}, "", "No failure was found"},
		{[4]float64{2.1, 1, 1, 1}, "the rarer features vary more", "The 10 features with a mean count up to 3.2, which hold 2.6% of the counts, vary more than the null expects: typically 2.1 times as much."},
		{[4]float64{1, 1, 4, 16}, "abundant features vary more", "over 10, which hold 91% of the counts, vary more than the null expects: typically 8 times as much, and 16 times at a mean of 32 to 100."},
		{[4]float64{1, 0.25, 1, 1}, "features of middling abundance vary less", "from 3.2 to 10, which hold 6.5%"},
		{[4]float64{3, 3, 3, 3}, "most features vary more", "The 40 features with a mean count from 1 to 100, which hold 100%"},
		{[4]float64{0.1, 3, 3, 3}, "the rarer features vary less and abundant features vary more", "The 30 features"},
	} {
		var own, twins []meanVariance
		for i, mean := range []float64{2, 5, 20, 50} {
			own = append(own, alike(10, mean, c.ratios[i])...)
			twins = append(twins, alike(10, mean, 1)...)
		}
		a := &analysis{bands: bandsOf(own, twins), size: dmcore.Size{Total: 77000}}
		a.misfits = misfitsOf(a.bands)
		if a.fails() != (c.short != "") || a.fails() && a.failureInShort() != c.short+" than it expects" {
			t.Errorf("%v: fails is %v, and %q", c.ratios, a.fails(), a.failureInShort())
		}
		checkText(t, strings.Join(a.failures(), " "), c.sentence)
	}
}

func TestNoisyBandsMustBeFurtherOff(t *testing.T) {
	twins := []float64{-2, -1, 0, 1, 2}
	stdErr := 2 / 1.349 * math.Sqrt(math.Pi/2*(1.0/5+1.0/2))
	Near(t, "standard error", medianError(twins, 2), stdErr, 1e-12)
	for errs, want := range map[float64]direction{3.4: asExpected, 3.6: variesMore, -3.4: asExpected, -3.6: variesLess} {
		b := band{own: []float64{errs * stdErr, errs * stdErr}, twins: twins}
		if got := b.direction(); got != want {
			t.Errorf("%g standard errors: direction %d, want %d", errs, got, want)
		}
	}
}

func TestOutliers(t *testing.T) {
	// The own features are shifted by 2, so an outlier varies over 6 times as much.
	own := slices.Concat(alike(20, 2, 2), alike(2, 2, 5.9), alike(3, 2, 6.1))
	twins := slices.Concat(alike(200, 2, 1), alike(1, 2, 3.1))
	if got := outliersOf(bandsOf(own, twins)); got != (outliers{own: 3, twins: 1}) {
		t.Errorf("got %+v", got)
	}
	for o, want := range map[outliers]bool{{12, 0}: false, {13, 0}: true, {200, 100}: false, {201, 100}: true, {20, 5}: false} {
		if o.areMany() != want {
			t.Errorf("%+v are many: want %v", o, want)
		}
	}
}

func TestConcentrationSentence(t *testing.T) {
	for want, shared := range map[string]dmcore.Estimate{
		"is 100, with a 95% interval of 37.5 to 266": {Status: dmcore.Interior, Alpha0: 100, StdErr: 0.5}, // 100·exp(±0.98)
		"is 100, by moments":                         {Status: dmcore.Interior, Alpha0: 100, StdErr: math.NaN()},
		"is ∞":                                       {Status: dmcore.Infinite},
		"at its floor":                               {Status: dmcore.Floor},
		"say nothing":                                {Status: dmcore.Uninformative},
	} {
		checkText(t, concentrationSentence(&dmcore.Model{Fit: dmcore.FitReport{Shared: shared}}), want)
	}
}

func TestTreeSentence(t *testing.T) {
	for gain, want := range map[float64]string{-0.003: "is worse", -0.002: "is hardly", 0.002: "is hardly", 0.003: "is better"} {
		a := &analysis{treeGain: &treeGain{perCount: gain, rows: 30}}
		checkText(t, a.treeSentence(), want, fmt.Sprintf("gains %g nats a count, on 30 rows", gain), "!handful")
	}
}
