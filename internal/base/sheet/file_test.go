package sheet

import (
	"fmt"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
	"dmkit/internal/testkit"
)

func textFile(text string) *File {
	return InFile(testkit.Must(fileio.NewInput("sheet", strings.NewReader(text))), workbook.Options{})
}

func mentions(t *testing.T, got any, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		t.Errorf("got %v, want it to say %s", got, want)
	}
}

func TestStoredTableAsASheet(t *testing.T) {
	opts := Options{Columns: []string{"g"}, KeysAreStored: true}
	g := testkit.Must(InTable("t", tableOf("a,b,c", "g", "x,,y"), nil).Groupings(opts))[0]
	equal(t, []string{g.Group("a"), g.Group("b"), g.Group("c")}, cells("x,,y"))
	_, err := InTable("t", &Table{Keys: cells("a")}, nil).Groupings(opts)
	mentions(t, err, "no annotations")
}

func TestPoints(t *testing.T) {
	for name, text := range map[string]string{
		"no header":           "a,1,2\nb,3,4\n",
		"Space Ranger":        "a,1,0,0,2,1\noff,0,0,0,9,9\nb,1,0,0,4,3\n",
		"by heading":          "y,in_tissue,x,barcode\n2,1,1,a\n9,0,9,off\n4,1,3,b\n",
		"a pair of headings":  "name,area,pos_y,pos_x\na,9,2,1\nb,9,4,3\n",
		"R's short header":    "y\tx\na\t2\t1\nb\t4\t3\n",
		"R's X":               "X,y,x\na,2,1\nb,4,3\n",
		"names after numbers": "x,y,area,label\n1,2,0.5,a\n3,4,0.7,b\n",
		"totals":              "id,x,y\na,1,2\nb,3,4\nTotal,4,6\n",
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, testkit.Must(textFile(text).Points()), []Point{{"a", []float64{1, 2}}, {"b", []float64{3, 4}}})
		})
	}
}

func TestFaultyPoints(t *testing.T) {
	for text, want := range map[string]string{
		"a,1,2,3\n":         "not coordinates",
		"a,b,c\n":           "not coordinates",
		"a,1,2\nb,3,east\n": `"east" is not a coordinate`,
		"a,1,2\na,3,4\n":    "sheet:2",
		"a,1,2\nb,3\n":      "sheet:2",
		"a,0,0,0,2,1\n":     "no spot",
	} {
		_, err := textFile(text).Points()
		mentions(t, err, want)
	}
}

func TestASpotNamedTotalStaysUnlessItIsTheSum(t *testing.T) {
	equal(t, len(testkit.Must(textFile("id,x,y\na,1,2\nb,3,4\nTotal,9,9\n").Points())), 3)
	equal(t, len(testkit.Must(textFile("id,x,y\na,1,2\nb,3,4\nTotal,,\n").Points())), 2)
}

func TestKeyListOfATextAndOfAStoredTable(t *testing.T) {
	for _, file := range []*File{textFile("a\nb\n"), InTable("t", tableOf("a,b", "g", "x,y"), nil)} {
		equal(t, testkit.Must(file.KeyList()).unmatched(), cells("a,b"))
	}
}
