package sheet

import (
	"bufio"
	"reflect"
	"strings"
	"testing"
)

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// cells splits a list at its commas.
func cells(list string) []string { return strings.Split(list, ",") }

func tableOf(keys, heading, values string) *Table {
	return &Table{Keys: cells(keys), Columns: []Column{{Heading: heading, Values: cells(values)}}}
}

func written(a *Table) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	a.Write(w)
	_ = w.Flush() // to memory
	return text.String()
}

func TestPickAndPrefixedLeaveTheTableAlone(t *testing.T) {
	a := tableOf("a,b", "g", "x,y")
	equal(t, a.Pick([]int{1, -1, 0}), tableOf("b,,a", "g", "y,,x"))
	equal(t, a.Prefixed("p"), tableOf("pa,pb", "g", "x,y"))
	equal(t, a, tableOf("a,b", "g", "x,y"))
}

func TestWriteKeepsEachValueInOneCell(t *testing.T) {
	equal(t, written(tableOf("a,b", "g\th", "x\ny,")), "row\tg h\na\tx y\nb\tNA\n")
}

func TestStackKeepsEveryLineAndJoinTheFirstOfEachKey(t *testing.T) {
	parts := []*Table{tableOf("a", "g", "x"), tableOf("a,b", "h", "y,z")}
	equal(t, written(Stack(parts)), "row\tg\th\na\tx\tNA\na\tNA\ty\nb\tNA\tz\n")
	equal(t, written(Join(parts)), "row\tg\th\na\tx\tNA\nb\tNA\tz\n")
	equal(t, Join(nil), nil)
}

func TestStackKeepsSymbolsOnlyIfAllPartsHaveThem(t *testing.T) {
	named := &Table{Keys: cells("e"), IDs: cells("e"), Symbols: cells("A")}
	equal(t, Stack([]*Table{named, named}).Symbols, cells("A,A"))
	equal(t, Stack([]*Table{named, {Keys: cells("f")}}).Symbols, nil)
}

func TestStackFindsACommonType(t *testing.T) {
	ordered := Type{Categories: cells("lo,hi"), Ordered: true}
	for _, c := range []struct{ a, b, want Type }{
		{Type{Kind: Integers}, Type{Kind: Integers}, Type{Kind: Integers}},
		{Type{Kind: Integers}, Type{Kind: Logicals}, Type{}},
		{ordered, Type{}, Type{}},
		{ordered, ordered, ordered},
		{ordered, Type{Categories: cells("mid,lo")}, Type{Categories: cells("hi,lo,mid")}},
	} {
		all := Stack([]*Table{{Columns: []Column{{Type: c.a}}}, {Columns: []Column{{Type: c.b}}}})
		equal(t, all.Columns[0].Type, c.want)
	}
}
