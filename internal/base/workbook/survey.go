package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// A survey is what must be known of a worksheet before its rows are written.
type survey struct {
	left, right int              // the first and last columns that have a value
	corrected   map[place]string // the texts that xlsxreader gets wrong
	mergedTo    map[place]int    // the last row of the cells that are merged down one column
	failed      []string         // the places of errors such as #DIV/0!

	formulas, zeroFormulas int

	shared   []richText
	formats  []numberFormat
	from1904 bool
	at       place // of the last cell
}

// A storedCell is an element c of a worksheet.
type storedCell struct {
	Style   uint      `xml:"s,attr"`
	Value   string    `xml:"v"`
	Formula *struct{} `xml:"f"`
	Inline  *richText `xml:"is"`
}

func (b *book) survey(name string) (*survey, error) {
	s := &survey{left: mostColumns, corrected: map[place]string{}, mergedTo: map[place]int{}, shared: b.shared}
	s.formats = b.formats
	s.from1904 = b.Properties.From1904
	if err := b.walk(name, s.visit); err != nil {
		return nil, err
	}
	if s.right == 0 {
		return nil, errors.New("it is empty; choose another")
	}
	return s, nil
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

var errUnplaced = errors.New("its cells are unnumbered or out of order; open it in a spreadsheet and save it again")

func (s *survey) visit(decoder *xml.Decoder, element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		row, err := strconv.Atoi(attribute(element, "r"))
		if err != nil || row <= s.at.row || row > mostRows {
			return errUnplaced
		}
		s.at = place{row: row}
	case "c":
		at, ok := parsePlace(attribute(element, "r"))
		if !ok || at.row != s.at.row || at.column <= s.at.column {
			return errUnplaced
		}
		s.at = at
		var cell storedCell
		if decoder.DecodeElement(&cell, &element) != nil {
			return errDamaged
		}
		return s.addCell(cell, attribute(element, "t"))
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		first, _ := parsePlace(from)
		last, ok := parsePlace(to)
		if ok && first.column == last.column {
			s.mergedTo[first] = last.row
		}
	}
	return nil
}

// addCell takes note of the cell at s.at, which has that type.
func (s *survey) addCell(cell storedCell, kind string) error {
	if cell.Formula != nil {
		if cell.Value == "" && kind != "str" {
			return fmt.Errorf("the formula in %s has never been calculated; "+
				"open the workbook in a spreadsheet and save it again", s.at)
		}
		s.formulas++
		if cell.Value == "0" {
			s.zeroFormulas++
		}
	}
	isFormatted := cell.Style < uint(len(s.formats)) && s.formats[cell.Style] != plainNumber
	switch {
	case isFormatted && (kind == "" || kind == "n") && cell.Value != "":
		s.corrected[s.at] = s.formats[cell.Style].text(cell.Value, s.from1904)
	case kind == "s" && cell.Value != "":
		i, err := strconv.Atoi(cell.Value)
		if err != nil || i < 0 || i >= len(s.shared) {
			return errDamaged
		}
		if s.shared[i].Phonetic != nil {
			s.corrected[s.at] = s.shared[i].String()
		}
	case kind == "d":
		s.corrected[s.at] = isoDateField(cell.Value)
	case kind == "e":
		s.corrected[s.at] = "NA" // a line that started with #N/A would pass for a comment
		s.failed = append(s.failed, s.at.String())
	case cell.Inline != nil && len(cell.Inline.Runs) > 0:
		s.corrected[s.at] = cell.Inline.String()
	}
	if cell.Value != "" || cell.Inline != nil {
		s.left = min(s.left, s.at.column)
		s.right = max(s.right, s.at.column)
	}
	return nil
}

func (s *survey) warn(notes advice.Notes) {
	if len(s.failed) > 0 {
		notes.Addf("warning: errors such as #N/A are read as NA, in %s", label.Few(s.failed, 3))
	}
	if s.formulas > 0 && s.zeroFormulas == s.formulas {
		notes.Addf("warning: every formula has the value 0, as when a program wrote it without calculating; " +
			"if so, recalculate the workbook in a spreadsheet and save it")
	}
}
