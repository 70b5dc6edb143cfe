package sheet

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A Point is a named place. Those that are read from a table lie in the plane.
type Point struct {
	Name string
	At   []float64
}

func readPoints(r *table.Reader, notes advice.Notes) ([]Point, error) {
	columns, headerLines, err := findPointColumns(r.Preview())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	var points []Point
	var names DistinctKeys
	var sumX, sumY float64
	for line := 0; r.Scan(); line++ {
		if line < headerLines || table.IsComment(r.Fields) {
			continue
		}
		p, err := columns.parse(r.Fields, r.Sep)
		if table.IsLabelledTotals(r.Fields, columns.key) && (err != nil || p.isNear(sumX, sumY)) {
			table.NoteTotals(notes, r, r.Line)
			continue
		}
		if err != nil {
			return nil, r.Wrap(err)
		}
		if err := names.Admit(p.Name); err != nil {
			return nil, r.Wrap(err)
		}
		sumX += p.At[0]
		sumY += p.At[1]
		if columns.isOnTissue(r.Fields) {
			points = append(points, p)
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return nil, fmt.Errorf("%s: no spot is on the tissue; check the in_tissue column", r.Name)
	}
	return points, nil
}

// isNear reports whether p is at (x, y), as far as rounded numbers can show.
func (p Point) isNear(x, y float64) bool {
	const rounding = 1e-3
	return math.Hypot(p.At[0]-x, p.At[1]-y) <= rounding*math.Hypot(x, y)
}

// A pointColumns gives the columns of a table of points, from 0.
type pointColumns struct {
	key, x, y int
	inTissue  int // -1 if there is none
}

func (l pointColumns) parse(fields [][]byte, sep byte) (Point, error) {
	if len(fields) <= max(l.key, l.x, l.y, l.inTissue) {
		return Point{}, table.ShortLineError(len(fields))
	}
	x, err := coordinate(fields[l.x], sep)
	if err != nil {
		return Point{}, err
	}
	y, err := coordinate(fields[l.y], sep)
	if err != nil {
		return Point{}, err
	}
	return Point{Name: string(fields[l.key]), At: []float64{x, y}}, nil
}

func coordinate(field []byte, sep byte) (float64, error) {
	v, _, ok := textio.Number(field, sep)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a coordinate; write a plain number, or remove the line", field)
	}
	return v, nil
}

func (l pointColumns) isOnTissue(fields [][]byte) bool {
	return l.inTissue < 0 || string(fields[l.inTissue]) != "0"
}

var errNotCoordinates = errors.New("these are not coordinates; " +
	"give Space Ranger's tissue positions, three columns of key, x and y, or a header with x and y")

// findPointColumns decides from a table's first lines where its columns are, and how many
// lines come before the first point.
func findPointColumns(preview [][][]byte) (columns pointColumns, headerLines int, err error) {
	headerLines = slices.IndexFunc(preview, mayBePoint)
	if headerLines < 0 {
		return pointColumns{}, 0, errNotCoordinates
	}
	first := textio.TrimEmpty(preview[headerLines])
	if headerLines > 0 {
		if columns, ok := pointColumnsByHeader(preview[headerLines-1], preview[headerLines:]); ok {
			return columns, headerLines, nil
		}
	}
	switch {
	case isSpaceRanger(first):
		return pointColumns{key: 0, inTissue: 1, y: 4, x: 5}, headerLines, nil
	case len(first) == 3:
		return pointColumns{key: 0, x: 1, y: 2, inTissue: -1}, headerLines, nil
	}
	return pointColumns{}, 0, errNotCoordinates
}

// mayBePoint reports whether a line has room for a key, x and y, and holds a number.
func mayBePoint(fields [][]byte) bool {
	return len(fields) >= 3 && !table.IsComment(fields) && slices.ContainsFunc(fields[1:], textio.LooksNumeric)
}

// isSpaceRanger reports whether a line has Space Ranger's columns: barcode, in_tissue,
// array row and column, pixel row and column.
func isSpaceRanger(fields [][]byte) bool {
	if len(fields) != 6 {
		return false
	}
	inTissue := string(fields[1])
	return inTissue == "0" || inTissue == "1"
}

// pointColumnsByHeader finds the columns in the header above some lines. It fails unless the
// header names both x and y.
func pointColumnsByHeader(header [][]byte, lines [][][]byte) (l pointColumns, ok bool) {
	missing := max(len(textio.TrimEmpty(lines[0]))-len(header), 0) // R's header has no cell above the keys
	columns := table.ColumnsOf(slices.Concat(make([][]byte, missing), header), lines)
	headings := make([]string, len(columns))
	for j, c := range columns {
		headings[j] = c.Heading
	}
	l.x, l.y = findAxes(headings)
	if l.x < 0 || l.y < 0 {
		return pointColumns{}, false
	}
	l.inTissue = indexOfAny(headings, "in_tissue")
	l.key = indexOfAny(headings, "barcode", "cell_id", "cell", "spot", "id")
	if l.key < 0 {
		l.key = l.unheadedKey(columns)
	}
	return l, true
}

// unheadedKey returns the first column that has no other use. If that holds measurements, it
// prefers one that holds names.
func (l pointColumns) unheadedKey(columns []table.ColumnPreview) int {
	isTaken := func(j int) bool { return j == l.x || j == l.y || j == l.inTissue }
	first := 0
	for isTaken(first) {
		first++
	}
	if first >= len(columns) || !columns[first].IsMeasure() && !columns[first].HasFractions() {
		return first
	}
	for j, c := range columns {
		if !isTaken(j) && (c.IsText() || c.IsNamed()) {
			return j
		}
	}
	return first
}

// The usual headings of the axes, pair by pair.
var (
	xHeadings = []string{"x", "x_centroid", "center_x", "imagecol", "pxl_col_in_fullres", "centerx_global_px"}
	yHeadings = []string{"y", "y_centroid", "center_y", "imagerow", "pxl_row_in_fullres", "centery_global_px"}
)

// findAxes returns the columns of x and y, or -1. It goes by pairs, since R heads its row names X.
func findAxes(headings []string) (x, y int) {
	for x, heading := range headings {
		pair := slices.Index(xHeadings, strings.ToLower(heading))
		isRowNames := heading == "X" && slices.Contains(headings, "x") && !slices.Contains(headings, "Y")
		if pair < 0 || isRowNames {
			continue
		}
		if y := indexOfAny(headings, yHeadings[pair]); y >= 0 {
			return x, y
		}
	}
	if x, y, ok := onlyPair(headings); ok {
		return x, y
	}
	return indexOfAny(headings, xHeadings...), indexOfAny(headings, yHeadings...)
}

// axisLetter matches an x that is a word of its own in a heading, as in pos_x, x (um) or CentroidX.
var axisLetter = regexp.MustCompile(`(?:^|[^a-zA-Z])([xX])(?:$|[^a-z])|[a-z](X)(?:$|[^a-z])`)

// onlyPair finds two headings that differ only by x and y, if there is just one such pair.
func onlyPair(headings []string) (x, y int, ok bool) {
	pairs := 0
	for j, heading := range headings {
		match := axisLetter.FindStringSubmatchIndex(heading)
		if match == nil {
			continue
		}
		at := max(match[2], match[4])
		partner := indexOfAny(headings, strings.ToLower(heading[:at]+"y"+heading[at+1:]))
		if partner >= 0 {
			x = j
			y = partner
			pairs++
		}
	}
	return x, y, pairs == 1
}

// indexOfAny returns the first of the headings that is one of names in any case, or -1.
func indexOfAny(headings []string, names ...string) int {
	return slices.IndexFunc(headings, func(heading string) bool {
		return slices.Contains(names, strings.ToLower(heading))
	})
}
