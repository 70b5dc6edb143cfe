package workbook

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A numberFormat says what the number in a cell stands for.
type numberFormat int

const (
	plainNumber numberFormat = iota
	// decoratedNumber has letters in its format, for which xlsxreader may take it for a date.
	decoratedNumber
	date     // perhaps with a time of day
	clock    // a time of day
	duration // whose hours go on past 24
)

// readFormats returns the format of each style of cell.
func readFormats(archive *zip.Reader) ([]numberFormat, error) {
	type numbered struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numbered `xml:"numFmts>numFmt"`
		Cells  []numbered `xml:"cellXfs>xf"`
	}
	err := decodePart(archive, "xl/styles.xml", &styles)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	custom := map[int]numberFormat{}
	for _, format := range styles.Custom {
		custom[format.ID] = formatOf(format.Code)
	}
	var formats []numberFormat
	for _, style := range styles.Cells {
		format, isCustom := custom[style.ID]
		if !isCustom {
			format = builtInFormat(style.ID)
		}
		formats = append(formats, format)
	}
	return formats, err
}

// builtInFormat follows ECMA-376, part 1, 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
		return date
	case id >= 18 && id <= 21, id == 45, id == 47, id == 32, id == 33:
		return clock
	case id == 46:
		return duration
	}
	return plainNumber
}

var (
	// literals is what a format shows as it stands: text in quotes, a character after \, _ or *, and a colour,
	// condition or currency in brackets.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]]*]|general`)
	elapsed  = regexp.MustCompile(`\[(h+|m+|s+)]`)
)

func formatOf(code string) numberFormat {
	code = strings.ToLower(code)
	symbols := literals.ReplaceAllString(code, "")
	switch {
	case elapsed.MatchString(code):
		return duration
	case strings.ContainsAny(symbols, "#?") || strings.HasPrefix(symbols, "0"):
	case strings.ContainsAny(symbols, "yd"):
		return date
	case strings.ContainsAny(symbols, "hs"):
		return clock
	case strings.Contains(symbols, "m"):
		return date
	}
	if strings.ContainsAny(code, "ymdhs") {
		return decoratedNumber
	}
	return plainNumber
}

// text writes a stored number, with dates and times in ISO form and to the nearest second.
func (f numberFormat) text(stored string, from1904 bool) string {
	const secondsADay, lastDay = 24 * 60 * 60, 2958465 // in the year 9999
	days, err := strconv.ParseFloat(stored, 64)
	if err != nil || f == decoratedNumber || !(days >= 0 && days <= lastDay) {
		return numberField(stored)
	}
	seconds := int(math.Round(days * secondsADay))
	moment := time.Date(1899, time.December, 30, 0, 0, seconds, 0, time.UTC)
	if from1904 {
		moment = time.Date(1904, time.January, 1, 0, 0, seconds, 0, time.UTC)
	}
	switch {
	case f == duration || f == clock && seconds < secondsADay:
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	case seconds%secondsADay == 0:
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime)
}

// isoDateField writes a date that is stored as text, as one that is stored as a number is written.
func isoDateField(stored string) string {
	day, hour, _ := strings.Cut(strings.TrimSuffix(stored, "Z"), "T")
	hour, _, _ = strings.Cut(hour, ".")
	if hour == "" || hour == "00:00:00" {
		return day
	}
	return day + " " + hour
}
