package sheet

import (
	"testing"

	"dmkit/internal/testkit"
)

// A remarks collects notes, one after another.
type remarks string

func (r *remarks) add(remark error) { *r += remarks(remark.Error()) }

func nearMisses(sheetKey string, dataKeys ...string) remarks {
	g := testkit.Must(readSheet("id\tg\n"+sheetKey+"\tx\n", "g"))
	for _, key := range dataKeys {
		g.Group(key)
	}
	var said remarks
	g.WarnOfNearMisses(said.add)
	return said
}

func TestNearMisses(t *testing.T) {
	for sheetKey, dataKey := range map[string]string{"A.1": "a-1", "X1a": "1a", "7": "007", "1.1": "1.10", "2": "2.0"} {
		mentions(t, nearMisses(sheetKey, dataKey), `"`+dataKey+`" and "`+sheetKey+`"`)
		equal(t, nearMisses(sheetKey, dataKey, sheetKey), "") // the sheet's key has its own row
	}
	for sheetKey, dataKey := range map[string]string{"Xa": "a", "1": "10", "a": "0a", "1.1.1": "1.1.10"} {
		equal(t, nearMisses(sheetKey, dataKey), "")
	}
	equal(t, nearMisses("a.1", "a-1", "a_1"), nearMisses("a.1", "a_1", "a-1"))
}

func TestWarnOfSpellings(t *testing.T) {
	warnings := func(groups string) (said remarks) {
		file := InTable("t", tableOf("a,b,c", "g", groups), nil)
		testkit.Must(file.Groupings(Options{Columns: cells("g")}))[0].WarnOfSpellings(said.add)
		return said
	}
	mentions(t, warnings("T cell,tcell,tcell"), `"T cell" (1 rows), "tcell" (2 rows) differ only by case`)
	mentions(t, warnings("1,1.0,2"), "are the same number")
	mentions(t, warnings("x,NaN,y"), `"NaN" counts as a group`)
	equal(t, warnings("none,-,NA"), "")
	equal(t, warnings("90071992547409920,90071992547409921,x"), "")
}
