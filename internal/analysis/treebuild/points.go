package treebuild

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
)

// A Point is a named place. Those that are read from a table lie in the plane.
type Point struct {
	name string
	at   []float64
}

// ReadPoints reads Space Ranger's positions file, with or without its header, of
// which it takes the spots on the tissue; or any table of key, x and y.
func ReadPoints(r *table.Reader) ([]Point, error) {
	columns, headerLines, err := findLayout(r.Preview())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	var points []Point
	var tips tipSet
	for line := 0; r.Scan(); line++ {
		if line < headerLines || isComment(r.Fields) {
			continue
		}
		p, err := columns.parse(r.Fields, r.Sep)
		if err != nil {
			return nil, r.Wrap(err)
		}
		if err := tips.admit(p.name); err != nil {
			return nil, r.Wrap(err)
		}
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

// A layout gives the columns of a table of points, from 0.
type layout struct {
	key, x, y int
	inTissue  int // 0 if there is none
}

func (l layout) parse(fields [][]byte, sep byte) (Point, error) {
	if len(fields) <= max(l.key, l.x, l.y, l.inTissue) {
		return Point{}, fmt.Errorf("the line has only %d fields; complete or remove it", len(fields))
	}
	x, err := textio.Value(fields[l.x], sep, false)
	if err != nil {
		return Point{}, err
	}
	y, err := textio.Value(fields[l.y], sep, false)
	if err != nil {
		return Point{}, err
	}
	return Point{name: string(fields[l.key]), at: []float64{x, y}}, nil
}

func (l layout) isOnTissue(fields [][]byte) bool {
	return l.inTissue == 0 || string(fields[l.inTissue]) != "0"
}

var errNotCoordinates = errors.New("these are not coordinates; " +
	"give Space Ranger's tissue positions, three columns of key, x and y, or a header with x and y")

// findLayout decides from a table's first lines where its columns are, and how many
// lines come before the first point.
func findLayout(preview [][][]byte) (columns layout, headerLines int, err error) {
	headerLines = slices.IndexFunc(preview, mayBePoint)
	if headerLines < 0 {
		return layout{}, 0, errNotCoordinates
	}
	first := textio.TrimEmpty(preview[headerLines])
	if headerLines > 0 {
		if columns, ok := layoutOfHeader(preview[headerLines-1], len(first)); ok {
			return columns, headerLines, nil
		}
	}
	switch {
	case isSpaceRanger(first):
		return layout{key: 0, inTissue: 1, y: 4, x: 5}, headerLines, nil
	case len(first) == 3:
		return layout{key: 0, x: 1, y: 2}, headerLines, nil
	}
	return layout{}, 0, errNotCoordinates
}

// mayBePoint reports whether a line has room for a key, x and y, and holds a number.
func mayBePoint(fields [][]byte) bool {
	return len(fields) >= 3 && !isComment(fields) && slices.ContainsFunc(fields[1:], textio.LooksNumeric)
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

// layoutOfHeader finds the columns in a header above lines of the given width. It fails
// unless the header names both x and y.
func layoutOfHeader(header [][]byte, width int) (columns layout, ok bool) {
	headings := make([]string, max(width-len(header), 0)) // R's header has no cell above the keys
	for _, heading := range header {
		headings = append(headings, strings.ToLower(string(heading)))
	}
	columns = layout{
		key:      indexOfAny(headings, "barcode", "cell_id", "cell", "spot", "id"),
		x:        indexOfAny(headings, "x", "x_centroid", "center_x", "imagecol", "pxl_col_in_fullres"),
		y:        indexOfAny(headings, "y", "y_centroid", "center_y", "imagerow", "pxl_row_in_fullres"),
		inTissue: max(indexOfAny(headings, "in_tissue"), 0),
	}
	// Without a known heading, the keys are in the first column that is no coordinate.
	for columns.key < 0 || columns.key == columns.x || columns.key == columns.y {
		columns.key++
	}
	return columns, columns.x >= 0 && columns.y >= 0
}

// indexOfAny returns the first of the headings that is one of names, or -1.
func indexOfAny(headings []string, names ...string) int {
	return slices.IndexFunc(headings, func(heading string) bool { return slices.Contains(names, heading) })
}
