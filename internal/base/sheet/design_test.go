package sheet

import (
	"math"
	"testing"

	"dmkit/internal/testkit"
)

func covariate(name string) CovariateSpec {
	const text = "id,site,age\na,gut,10\nb,palm,30\nc,gut,NA\nd,nose,10\n"
	return CovariateSpec{Name: name, Sheet: testkit.Must(readSheet(text, name))}
}

// exampleDesign has the terms intercept, gut, palm, nose, age and depth.
func exampleDesign() *Design {
	return testkit.Must(NewDesign([]CovariateSpec{covariate("site"), covariate("age"), {Name: "depth"}}, nil))
}

func TestDesignLaysOutItsTerms(t *testing.T) {
	d := exampleDesign()
	equal(t, d.Width(), 6)
	equal(t, d.Names(), cells("site,age,depth"))
	equal(t, d.Columns(), cells("site,age"))
	lo, hi := d.LargestFactor()
	equal(t, []int{lo, hi}, []int{1, 4})

	kept, terms := d.WithoutEmptyLevels(func(term int) bool { return term != 2 })
	equal(t, terms, []int{0, 1, 3, 4, 5})
	equal(t, kept.Width(), 5)
}

func TestEntries(t *testing.T) {
	d := exampleDesign()
	for i, want := range []struct {
		level uint32
		value float64
	}{{0, 1}, {1, 1}, {0, 1}, {0, math.Ln2}} {
		level, value, err := d.Covariates[i].Entry("b", 2000)
		equal(t, err, nil)
		equal(t, level, want.level)
		testkit.Near(t, d.Covariates[i].Name, value, want.value, 1e-12)
	}
	_, _, err := d.Covariates[2].Entry("c", 1)
	mentions(t, err, `no value of "age"`)
}

func TestNewRowsMustFitTheDesign(t *testing.T) {
	d := exampleDesign()
	other := testkit.Must(readSheet("e,ear\n", ""))
	d.UseSheets([]*Grouping{other, other})
	equal(t, d.Sheet(), other)
	_, _, err := d.Covariates[1].Entry("e", 1)
	mentions(t, err, "none of the rows")
	_, _, err = d.Covariates[2].Entry("e", 1)
	mentions(t, err, "for a number")
}

func TestNumbersAreLevelsOnlyOnRequest(t *testing.T) {
	asFactor := covariate("age")
	asFactor.Factor = true
	d := testkit.Must(NewDesign([]CovariateSpec{asFactor, covariate("3")}, nil))
	equal(t, d.Covariates[1].Kind, Factor)
	equal(t, d.Covariates[2].Kind, Number) // its heading is no level
}
