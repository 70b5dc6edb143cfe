package sheet

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/workbook"
)

func readSheet(text, column string) (*Grouping, error) {
	file, err := fileio.NewInput("sheet", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	sheets, err := InFile(file, workbook.Options{}).Groupings(Options{Columns: []string{column}})
	if err != nil {
		return nil, err
	}
	return sheets[0], nil
}

func TestSheets(t *testing.T) {
	for name, c := range map[string]struct{ text, column string }{
		"no header":                {"s1\tCD4 T\ns2\tB\ns3\tNA\n", ""},
		"by number":                {"s1,x,CD4 T\ns2,y,B\n", "3"},
		"QIIME":                    {"#SampleID\tx\ttype\n#q2:types\tnumeric\tcategorical\n# a remark\ns1\t1\tCD4 T\ns2\t2\tB\ns3\t3\t\n", "type"},
		"spreadsheet":              {"\ufeffMy samples;;\r\n;;\r\nid;dose;Type\r\ns1;1,5;CD4 T \r\ns2;2,5;B\r\n;;\r\n", "type"},
		"write.table":              {"\"x\" \"type\"\n\"s1\" 1 \"CD4 T\"\n\"s2\" 2 \"B\"\n", "type"},
		"broken cells":             {"id,note,type\ns1,\"two\nlines, here\",CD4 T\ns2,,B\n", "type"},
		"short header, empty cell": {"x\ttype\tbatch\ns1\t1\tCD4 T\t\ns2\t2\tB\tb\n", "type"},
		"stray note":               {"id,type\ns1,CD4 T,redo\ns2,B\ns3,\n", "type"},
		"Illumina":                 {"[Header]\nDate,today\n[Data]\nlibrary,type\ns1,CD4 T\ns2,B\n", "type"},
		"wide title":               {"Project,mice\nsample,type\ns1,CD4 T\ns2,B\n", "type"},
		"repeated":                 {"s1,CD4 T\ns2,B\ns1,CD4 T\n", ""},
	} {
		sheet, err := readSheet(c.text, c.column)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := sheet.Group("s1") + "|" + sheet.Group("s2") + "|" + sheet.Group("s3"); got != "CD4 T|B|" {
			t.Errorf("%s: groups %s", name, got)
		}
	}
}

func TestBadSheets(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"id,type\ns1,a\ns1,b\n", "", `sheet:3: "s1" is in both "a" and "b"`},
		{"id,type\ns1,a\n", "kind", `no column "kind"; choose from "id", "type"`},
		{"id,type\ns1,a\ns2,treated\ns3,b\n", "treated", `sheet:3: "treated" is a value in column 2`},
		{"s1,treated\ns2,a\ns3,treated\n", "treated", `sheet:1: "treated" is a value`},
		{"x type\ns1 u treated\ns2 v a\n", "treated", `sheet:2: "treated" is a value in column 3`},
		{"s1\ns2\n", "", "no line has a key and a group"},
		{"id,type\ns1,\"a\ns2,b\n", "", "sheet:2: a quote is never closed"},
	} {
		if _, err := readSheet(c.text, c.column); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: error %v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add("id,type\ns1,\"a\nb\"\n", "type")
	f.Add("\xff\xfea\x00\t\x00b\x00\r\x00", "")
	f.Fuzz(func(t *testing.T, text, column string) {
		if sheet, err := readSheet(text, column); err == nil && !slices.ContainsFunc(label.Keys(sheet.Keys.current.Load().keys, 0), func(key string) bool { return sheet.Group(key) != "" }) {
			t.Fatal("no listed key has a group")
		}
	})
}
