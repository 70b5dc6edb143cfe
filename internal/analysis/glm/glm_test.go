package glm

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A study is one of those that test/oracles/glm_cases.py makes, with the oracle's results.
type study struct {
	Name          string
	Counts        [][]float64
	Factors       [][]string
	Numbers       [][]float64
	Tested        []float64
	Log2FC, SE, P []float64
}

func studies(t *testing.T) []study {
	t.Helper()
	stored, err := os.ReadFile("../../../testdata/glm_cases.json.gz")
	if err != nil {
		t.Fatal(err)
	}
	text, err := gzip.NewReader(bytes.NewReader(stored))
	if err != nil {
		t.Fatal(err)
	}
	var all []study
	if err := json.NewDecoder(text).Decode(&all); err != nil {
		t.Fatal(err)
	}
	return all
}

func (s study) problem(t *testing.T) Problem {
	t.Helper()
	var covariates []Variable
	for _, levels := range s.Factors {
		covariates = append(covariates, Variable{Levels: levels})
	}
	for _, values := range s.Numbers {
		covariates = append(covariates, Variable{Values: values})
	}
	design, err := NewDesign(covariates, Variable{Values: s.Tested})
	if err != nil {
		t.Fatal(err)
	}
	read := func(row int) (features []uint32, counts []float64, _ error) { //nolint:unparam // it is a Reader
		for j, x := range s.Counts[row] {
			if x > 0 {
				features = append(features, uint32(j))
				counts = append(counts, x)
			}
		}
		return features, counts, nil
	}
	p := Problem{Design: design, NewReader: func() Reader { return read }, FeatureTotals: make([]float64, len(s.P))}
	for _, row := range s.Counts {
		p.RowTotals = append(p.RowTotals, floats.Sum(row))
		floats.Add(p.FeatureTotals, row)
	}
	return p
}

func mustTest(t *testing.T, p Problem) []Result {
	t.Helper()
	results, _, err := Test(p)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestAgreesWithTheOracle(t *testing.T) {
	for _, s := range studies(t) {
		for j, r := range mustTest(t, s.problem(t)) {
			p := 2 * distuv.StudentsT{Sigma: 1, Nu: r.DF}.CDF(-math.Abs(r.T))
			// Both stop Newton's method at a gain of 1e-7, which leaves a few parts in 10,000.
			near := func(got, want float64) bool { return math.Abs(got-want) < 5e-4 }
			if !near(r.Log2FC, s.Log2FC[j]) || !near(r.SE/s.SE[j], 1) || !near(p/s.P[j], 1) {
				t.Errorf("%s, feature %d: %+v and p %g, want %g, %g, %g", s.Name, j, r, p, s.Log2FC[j], s.SE[j], s.P[j])
			}
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, s := range studies(t) {
		runtime.GOMAXPROCS(1)
		one := mustTest(t, s.problem(t))
		runtime.GOMAXPROCS(5)
		if !slices.Equal(one, mustTest(t, s.problem(t))) {
			t.Errorf("%s: five threads differ from one", s.Name)
		}
	}
}

func TestUnitsOfTheTestedColumn(t *testing.T) {
	for _, s := range studies(t) {
		before := mustTest(t, s.problem(t))
		floats.Scale(-1000, s.Tested)
		floats.AddConst(2020, s.Tested)
		for j, r := range mustTest(t, s.problem(t)) {
			if math.Abs(1000*r.Log2FC+before[j].Log2FC)+math.Abs(r.T+before[j].T) > 1e-3 {
				t.Fatalf("%s, feature %d: %+v, and %+v before", s.Name, j, r, before[j])
			}
		}
	}
}

func TestReadErrorIsReturned(t *testing.T) {
	p := studies(t)[0].problem(t)
	p.NewReader = func() Reader {
		return func(int) ([]uint32, []float64, error) { return nil, nil, os.ErrClosed }
	}
	if _, _, err := Test(p); !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestDesigns(t *testing.T) {
	factor := func(name, levels string) Variable { return Variable{Name: name, Levels: strings.Split(levels, "")} }
	number := func(name string, values ...float64) Variable { return Variable{Name: name, Values: values} }
	tested := number("group", 0, 1, 0, 1, 0, 1, 0, 1)
	donor := factor("donor", "aabbccdd")
	for want, covariates := range map[string][]Variable{
		"6 left":                                  nil,
		"3 left":                                  {donor},
		"2 left":                                  {factor("lane", "xyyxzzzz"), donor},
		`"sex" is confounded with "donor"`:        {factor("sex", "ffffmmmm"), donor},
		`"age" is confounded with "donor"`:        {number("age", 3, 3, 5, 5, 9, 9, 2, 2), donor},
		`"group" is confounded with "day"`:        {donor, factor("day", "12121212")},
		`"site" is the same in all rows`:          {factor("site", "xxxxxxxx")},
		`"group" is confounded with "donor", "n"`: {donor, number("n", 1, 2, 5, 6, 0, 1, 7, 8)},
	} {
		design, err := NewDesign(covariates, tested)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(design.ResidualDF(), " left")
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
