package workbook

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
)

func load(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name + ".xlsx")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// textOf reads a workbook as from a pipe, and returns its text, after any notes.
func textOf(data []byte, sheet string) (string, error) {
	file, err := fileio.NewInput("in", bytes.NewReader(data))
	if err != nil {
		return "", err
	}
	defer file.Close()
	var notes string
	opts := Options{Sheet: sheet, Choose: "choose", Notes: func(note error) { notes += note.Error() + "\n" }}
	if Is(file) {
		file, err = Open(file, opts)
	}
	if err != nil {
		return notes, err
	}
	text, err := io.ReadAll(file)
	return notes + string(text), err
}

const counts = "Read counts, day 2\t\t\n\ngene\tliver left\tthe \"b\"\n2021-03-01\t1234\t1201\nTP53\t7\t0\n"

func TestText(t *testing.T) {
	for _, c := range []struct{ file, sheet, want string }{
		{"shared", "", "in: reading the worksheet \"counts\", and not \"odd\"; choose\n" + counts},
		{"inline1904", "COUNTS", counts},
		{"shared", "3", "in: warning: errors such as #N/A are read as NA, in \"D1\"\nTRUE\t1.1\t\tNA\n"},
		{"design", "1", "sample\tarm\nliver left\tx\nthe \"b\"\tx\n2021-01-02\ty\n"},
	} {
		got, err := textOf(load(t, c.file), c.sheet)
		if got != c.want || err != nil {
			t.Errorf("%s, %q: got %q, %v; want %q", c.file, c.sheet, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ data, sheet, want string }{
		{string(load(t, "design")), "formula", "B2 has never been calculated"},
		{string(load(t, "shared")), "4", `choose one of "empty", "counts"`},
		{string(load(t, "shared")), "empty", "it is empty"},
		{string(load(t, "shared")[:3000]), "", "cut or damaged"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + strings.Repeat("\x00", 600), "", ".xls workbook"},
		{"PK\x03\x04" + strings.Repeat("\x00", 26) + "mimetype", "", ".ods"},
	} {
		_, err := textOf([]byte(c.data), c.sheet)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestDamageIsNeverMisread(t *testing.T) {
	data := load(t, "shared")
	for i := 0; i < len(data); i += 7 {
		data[i] ^= 4
		var text strings.Builder
		err := convert(&text, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), Options{Sheet: "2"})
		if err == nil && text.String() != counts {
			t.Errorf("byte %d: got %q", i, text.String())
		}
		data[i] ^= 4
	}
}

// FuzzWorksheet puts its input in the place of a worksheet, where no checksum stops it.
func FuzzWorksheet(f *testing.F) {
	data := load(f, "shared")
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(`<row r="1"><c r="A1" t="s"><v>1</v></c><c r="B1" s="2"><v>4</v></c></row><mergeCell ref="A1:A2"/>`)
	f.Add(`<row r="2"><c r="C2" t="inlineStr"><is><r><t>a</t></r></is></c><c r="D2" t="s"><v>-1</v></c></row>`)
	f.Fuzz(func(t *testing.T, worksheet string) {
		const name = "xl/worksheets/sheet1.xml"
		var changed bytes.Buffer
		w := zip.NewWriter(&changed) // which cannot fail on a buffer
		for _, part := range archive.File {
			if part.Name != name {
				_ = w.Copy(part)
			}
		}
		part, _ := w.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, worksheet)
		_ = w.Close()
		var text strings.Builder
		stored := io.NewSectionReader(bytes.NewReader(changed.Bytes()), 0, int64(changed.Len()))
		err := convert(&text, stored, Options{Sheet: "1"})
		if err == nil && text.Len() > 0 && !strings.HasSuffix(text.String(), "\n") {
			t.Errorf("%q ends within a line", text.String())
		}
	})
}
