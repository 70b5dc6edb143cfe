package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

var errDamaged = errors.New("the workbook is cut or damaged; copy or save it again")

// A book is an open workbook. Its exported fields are those of xl/workbook.xml.
type book struct {
	Properties struct {
		From1904 bool `xml:"date1904,attr"` // days are not counted from 1900
	} `xml:"workbookPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
	} `xml:"sheets>sheet"`

	cells   *xlsxreader.XlsxFileCloser
	shared  []richText
	formats []numberFormat // by style
}

// A richText is a string, whole or in runs of one font each. Its phonetic guide is left out.
type richText struct {
	Plain    string    `xml:"t"`
	Runs     []string  `xml:"r>t"`
	Phonetic *struct{} `xml:"rPh"`
}

func (t richText) String() string { return t.Plain + strings.Join(t.Runs, "") }

func openBook(stored *io.SectionReader) (*book, error) {
	archive, err := zip.NewReader(stored, stored.Size())
	if err != nil {
		return nil, errDamaged
	}
	b := &book{}
	err = decodePart(archive, "xl/workbook.xml", b)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("this is an .xlsb workbook or another Office file; save the table as .xlsx or CSV")
	}
	if err != nil {
		return nil, errDamaged
	}
	b.shared, err = readSharedStrings(archive)
	if err != nil {
		return nil, errDamaged
	}
	b.formats, err = readFormats(archive)
	if err != nil {
		return nil, errDamaged
	}
	// Only this form can be closed, which stops the goroutine that reads rows.
	b.cells, err = xlsxreader.OpenReaderZip(&zip.ReadCloser{Reader: zip.Reader{File: archive.File}})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or unusual (%w); save it as a plain .xlsx, or as CSV", err)
	}
	return b, nil
}

func (b *book) close() { _ = b.cells.Close() } // it has no file of its own

// decodePart decodes a member of the archive, and checks its checksum.
func decodePart[T any](archive *zip.Reader, name string, into *T) error {
	i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) })
	if i < 0 {
		return fs.ErrNotExist
	}
	part, err := archive.File[i].Open()
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }() // it was only read
	if err := xml.NewDecoder(part).Decode(into); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, part)
	return err
}

func readSharedStrings(archive *zip.Reader) ([]richText, error) {
	const mostUses = 1 << 28 // xlsxreader reserves room for as many strings as the file claims to use
	var shared struct {
		Uses  uint64     `xml:"count,attr"`
		Texts []richText `xml:"si"`
	}
	err := decodePart(archive, "xl/sharedStrings.xml", &shared)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if shared.Uses > mostUses {
		return nil, errDamaged
	}
	return shared.Texts, err
}

// choose returns the name of the worksheet to read.
func (b *book) choose(opts Options) (string, error) {
	if opts.Sheet != "" {
		return b.find(opts.Sheet)
	}
	var visible, hidden []string
	for _, sheet := range b.Sheets {
		switch {
		case b.isEmpty(sheet.Name):
		case sheet.State == "" || sheet.State == "visible":
			visible = append(visible, sheet.Name)
		default:
			hidden = append(hidden, sheet.Name)
		}
	}
	names := slices.Concat(visible, hidden)
	if len(names) == 0 {
		return "", errors.New("every worksheet is empty; check that this is the right file")
	}
	if len(names) > 1 {
		opts.Notes.Add(advice.Errorf(opts.Choose,
			"reading the worksheet %q, and not %s", names[0], label.Few(names[1:], namesShown)))
	}
	return names[0], nil
}

const namesShown = 30

// find looks for a worksheet by its name, in any case as Excel does, or else by its number.
func (b *book) find(wanted string) (string, error) {
	names := b.cells.Sheets
	for _, name := range names {
		if strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(wanted)) {
			return name, nil
		}
	}
	number, err := strconv.Atoi(wanted)
	if err != nil || number < 1 || number > len(names) {
		return "", fmt.Errorf("there is no worksheet %q; choose one of %s", wanted, label.Few(names, namesShown))
	}
	return names[number-1], nil
}

// isEmpty reports whether a worksheet is sound and has no value.
func (b *book) isEmpty(name string) bool {
	errFilled := errors.New("the worksheet has a value")
	err := b.walk(name, func(_ *xml.Decoder, element xml.StartElement) error {
		if element.Name.Local == "v" || element.Name.Local == "is" {
			return errFilled
		}
		return nil
	})
	return err == nil
}

// walk calls visit at the start of each element of a worksheet.
func (b *book) walk(name string, visit func(*xml.Decoder, xml.StartElement) error) error {
	part, err := b.cells.GetSheetFileForSheetName(name).Open()
	if err != nil {
		return errDamaged
	}
	defer func() { _ = part.Close() }() // it was only read
	decoder := xml.NewDecoder(part)
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return errDamaged
		}
		element, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if err := visit(decoder, element); err != nil {
			return err
		}
	}
}
