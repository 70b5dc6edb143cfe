package dmcore_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
)

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

func splitError(model *dmcore.Model, group int, cols []uint32, counts []float64) error {
	_, err := dmcore.NewSplitter(model).Split(group, Numbered(2), cols, counts)
	return err
}

// starTree has the root 0, and the columns "0" and "1" as its nodes 1 and 2.
func starTree() *dmcore.Tree {
	return Must(dmcore.NewTree([]string{"root", "0", "1"}, []uint32{0, 0, 0}))
}

var twoCols = Matrix{{9, 1}, {2, 8}, {5, 4}}

func TestWithAlpha0TakesLimits(t *testing.T) {
	m := Random(1, 10, 20, 5, 100)
	fitted := m.Fit(nil, dmcore.FitOptions{})
	for _, c := range []struct{ given, want float64 }{
		{0, dmcore.FloorAlpha0},
		{math.Copysign(0, -1), dmcore.FloorAlpha0},
		{math.SmallestNonzeroFloat64, dmcore.FloorAlpha0},
		{dmcore.FloorAlpha0 / 2, dmcore.FloorAlpha0},
		{dmcore.FloorAlpha0, dmcore.FloorAlpha0},
		{7, 7},
		{dmcore.MaxAlpha0, dmcore.MaxAlpha0},
		{2 * dmcore.MaxAlpha0, math.Inf(1)},
		{math.MaxFloat64, math.Inf(1)},
		{math.Inf(1), math.Inf(1)},
	} {
		model := fitted.WithAlpha0(c.given)
		Near(t, "alpha0", model.Fit.Shared.Alpha0, c.want, 0)
		Near(t, "alpha0 read back", Must(readModel(text(model))).Root(0).Alpha0, c.want, 0)
		got := terms(model, m[0])
		want := terms(m.Fit(nil, dmcore.FitOptions{Alpha0: c.want}), m[0])
		if !slices.Equal(got, want) { // NaN equals nothing
			t.Errorf("at %g the terms are %v, want %v", c.given, got, want)
		}
	}
}

func TestWithAlpha0CarriesAFault(t *testing.T) {
	for _, tree := range []*dmcore.Tree{nil, starTree()} {
		fitted := twoCols.Fit(tree, dmcore.FitOptions{})
		for _, alpha0 := range []float64{-1, -1e-300, math.Inf(-1), math.NaN()} {
			faulty := fitted.WithAlpha0(alpha0)
			wantError(t, splitError(faulty, 0, []uint32{0}, []float64{3}), "concentration")
			var written strings.Builder
			wantError(t, faulty.Write(&written), "concentration")
			if written.Len() > 0 {
				t.Errorf("a faulty model wrote %q", &written)
			}
			if text(faulty.WithAlpha0(7)) != text(fitted.WithAlpha0(7)) {
				t.Error("a valid concentration does not replace a faulty one")
			}
		}
	}
}

// A kernel is made before the first Split can report the fault, and may be handed the
// parts of another model. It must not panic, nor pass off numbers as that model's.
func TestKernelOfAFaultyModel(t *testing.T) {
	m := Matrix{{2, 3, 5, 40, 700, 9000, 4, 6}, {90, 2, 7, 3, 2, 50, 800, 30}}
	fitted := m.Fit(nil, dmcore.FitOptions{})
	part := Split(fitted, m[0]).Parts[0]
	dmcore.NewKernel(fitted.WithAlpha0(-1)).Residuals(&part, part.Counts)
	for _, residual := range part.Counts {
		if !math.IsNaN(residual) {
			t.Fatalf("the residuals are %v", part.Counts)
		}
	}
}

func TestSplitRefusesBadArguments(t *testing.T) {
	for _, tree := range []*dmcore.Tree{nil, starTree()} {
		model := twoCols.Fit(tree, dmcore.FitOptions{})
		wantError(t, splitError(model, 1, []uint32{0}, []float64{3}), "no group 1")
		wantError(t, splitError(model, -1, []uint32{0}, []float64{3}), "no group -1")
		wantError(t, splitError(model, 0, []uint32{0, 2}, []float64{3, 4}), "column 2")
		wantError(t, splitError(model, 0, []uint32{0, 1}, []float64{3}), "2 columns but 1 counts")
		wantError(t, splitError(model, 0, []uint32{0}, []float64{3, 4}), "1 columns but 2 counts")
	}
}

func TestLiftRefusesBadRows(t *testing.T) {
	lifter := dmcore.NewLifter(starTree())
	_, err := lifter.Lift([]uint32{1, 0}, []float64{3, 4})
	wantError(t, err, `inner node "root"`)
	_, err = lifter.Lift(nil, []float64{3})
	wantError(t, err, "0 columns but 1 counts")
}

func TestTallyRefusesBadRowsAndStaysAsItWas(t *testing.T) {
	cols := []uint32{1, 2}
	counts := []float64{3, 4}
	tallyOf := func(tree *dmcore.Tree, group string) *dmcore.Tally {
		tally := dmcore.NewTally(tree)
		Check(tally.Add(group, cols, counts))
		return tally
	}
	plain := tallyOf(nil, "")
	grouped := tallyOf(nil, "a")
	onTree := tallyOf(starTree(), "a")
	contents := func() string {
		name := Numbered(0).Key
		return text(plain.Stats(name)) + text(grouped.Stats(name)) + text(onTree.Stats(name))
	}
	before := contents()

	wantError(t, plain.Add("", cols[:1], counts), "1 columns but 2 counts")
	wantError(t, plain.Add("a", cols, counts), "only some")
	wantError(t, grouped.Add("", cols, counts), "only some")
	wantError(t, grouped.Add("a\tb", cols, counts), "holds a tab")
	wantError(t, onTree.Add("b", []uint32{0, 1}, counts), "inner node")
	wantError(t, plain.Merge(grouped), "only some")
	wantError(t, grouped.Merge(plain), "only some")
	wantError(t, grouped.Merge(onTree), "same tree")
	if contents() != before {
		t.Errorf("the tallies were %s, and are %s", before, contents())
	}

	if err := onTree.Merge(tallyOf(starTree(), "b")); err != nil {
		t.Errorf("merging on an equal tree: %v", err)
	}
}

func TestProfileRefusesValuesThatAreNotPositive(t *testing.T) {
	for _, value := range []float64{0, -1, math.NaN()} {
		_, err := dmcore.Profile(twoCols.Stats(nil), dmcore.FitOptions{}, []float64{1, value})
		wantError(t, err, "not positive")
	}
}
