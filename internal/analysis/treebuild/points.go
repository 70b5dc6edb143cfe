package treebuild

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/random"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/pkg/tree"
)

// A Point is a named place.
type Point struct {
	name string
	x, y float64
}

// A layout gives the columns of a table of points. onTissue is 0 if there is none.
type layout struct{ key, x, y, onTissue int }

// Space Ranger's columns: barcode, in_tissue, array row and column, pixel row and column.
var spaceRanger = layout{x: 5, y: 4, onTissue: 1}

// ReadPoints reads Space Ranger's positions file, with or without its header, of
// which it takes the spots on the tissue; or any table of key, x and y.
func ReadPoints(r *table.Reader) ([]Point, error) {
	columns, above, err := findLayout(r.Preview())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	var points []Point
	var names tips
	for ; r.Scan(); above-- {
		if above > 0 || strings.HasPrefix(string(r.Fields[0]), "#") {
			continue
		}
		if len(r.Fields) <= max(columns.key, columns.x, columns.y, columns.onTissue) {
			return nil, r.Wrap(fmt.Errorf("the line has only %d fields; complete or remove it", len(r.Fields)))
		}
		p := Point{name: string(r.Fields[columns.key])}
		if p.x, err = textio.Value(r.Fields[columns.x], r.Sep, false); err == nil {
			p.y, err = textio.Value(r.Fields[columns.y], r.Sep, false)
		}
		if err == nil {
			err = names.admit(p.name)
		}
		if err != nil {
			return nil, r.Wrap(err)
		}
		if columns.onTissue == 0 || string(r.Fields[columns.onTissue]) != "0" {
			points = append(points, p)
		}
	}
	if len(points) == 0 && r.Err() == nil {
		return nil, fmt.Errorf("%s: no spot is on the tissue; check the in_tissue column", r.Name)
	}
	return points, r.Err()
}

func findLayout(preview [][][]byte) (columns layout, above int, err error) {
	above = slices.IndexFunc(preview, func(fields [][]byte) bool {
		return len(fields) >= 3 && !strings.HasPrefix(string(fields[0]), "#") && slices.ContainsFunc(fields[1:], textio.LooksNumeric)
	})
	if above >= 0 {
		first := textio.TrimEmpty(preview[above])
		if above > 0 {
			if columns, ok := byHeading(preview[above-1], len(first)); ok {
				return columns, above, nil
			}
		}
		if len(first) == 6 && (string(first[1]) == "0" || string(first[1]) == "1") {
			return spaceRanger, above, nil
		}
		if len(first) == 3 {
			return layout{x: 1, y: 2}, above, nil
		}
	}
	return columns, 0, errors.New("these are not coordinates; give Space Ranger's tissue positions, three columns of key, x and y, or a header with x and y")
}

// byHeading finds the columns in a header above lines of the given width.
func byHeading(header [][]byte, width int) (columns layout, ok bool) {
	headings := make([]string, max(width-len(header), 0)) // R's header has no cell above the keys
	for _, heading := range header {
		headings = append(headings, strings.ToLower(string(heading)))
	}
	find := func(names ...string) int {
		return slices.IndexFunc(headings, func(heading string) bool { return slices.Contains(names, heading) })
	}
	columns = layout{
		key: find("barcode", "cell_id", "cell", "spot", "id"), onTissue: max(find("in_tissue"), 0),
		x: find("x", "x_centroid", "center_x", "imagecol", "pxl_col_in_fullres"), y: find("y", "y_centroid", "center_y", "imagerow", "pxl_row_in_fullres"),
	}
	for columns.key < 0 || columns.key == columns.x || columns.key == columns.y {
		columns.key++
	}
	return columns, columns.x >= 0 && columns.y >= 0
}

// divide adds a node for points, and under it the parts that cut makes, until a
// part has at most leafSize points or cannot be cut.
func divide(t *tree.Outline, parent uint32, points []Point, leafSize int, cut func([]Point) [][]Point) {
	if len(points) == 1 && len(t.Labels) > 0 {
		t.Add(parent, points[0].name)
		return
	}
	node := t.Add(parent, "")
	var parts [][]Point
	if len(points) > leafSize {
		parts = slices.DeleteFunc(cut(points), func(part []Point) bool { return len(part) == 0 })
	}
	if len(parts) < 2 { // few points, or all in one place
		parts = slices.Collect(slices.Chunk(points, 1))
	}
	for _, part := range parts {
		divide(t, node, part, leafSize, cut)
	}
}

// Quadtree cuts the points' bounding box into quarters, again and again.
func Quadtree(points []Point, leafSize int) *tree.Outline {
	var t tree.Outline
	divide(&t, 0, points, leafSize, func(points []Point) [][]Point {
		low, high := points[0], points[0]
		for _, p := range points {
			low.x, low.y, high.x, high.y = min(low.x, p.x), min(low.y, p.y), max(high.x, p.x), max(high.y, p.y)
		}
		quarters := make([][]Point, 4)
		for _, p := range points {
			quarter := 0
			if p.x > low.x/2+high.x/2 {
				quarter++
			}
			if p.y > low.y/2+high.y/2 {
				quarter += 2
			}
			quarters[quarter] = append(quarters[quarter], p)
		}
		return quarters
	})
	return &t
}

// KMeans cuts the points into k clusters, again and again.
func KMeans(points []Point, k, leafSize int, seed int64) *tree.Outline {
	var t tree.Outline
	r := random.New(seed, "tree kmeans")
	divide(&t, 0, points, leafSize, func(points []Point) [][]Point { return lloyd(points, spreadOut(r, points, k)) })
	return &t
}

// nearest returns the index of the centre next to p, and the squared distance.
func nearest(p Point, centres []Point) (index int, distance float64) {
	distance = math.Inf(1)
	for i, c := range centres {
		if d := (p.x-c.x)*(p.x-c.x) + (p.y-c.y)*(p.y-c.y); d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}

// spreadOut picks up to k distinct centres, as k-means++ does.
func spreadOut(r *random.Source, points []Point, k int) []Point {
	centres := []Point{points[r.IntN(len(points))]}
	for len(centres) < k {
		var total float64
		var next Point
		for _, p := range points {
			_, distance := nearest(p, centres)
			if total += distance; r.Uniform()*total < distance {
				next = p
			}
		}
		if next.name == "" {
			break
		}
		centres = append(centres, next)
	}
	return centres
}

func lloyd(points, centres []Point) (clusters [][]Point) {
	clusters = make([][]Point, len(centres))
	for range 50 {
		for i := range clusters {
			clusters[i] = clusters[i][:0]
		}
		for _, p := range points {
			i, _ := nearest(p, centres)
			clusters[i] = append(clusters[i], p)
		}
		before := slices.Clone(centres)
		for i, cluster := range clusters {
			var mean Point
			for _, p := range cluster {
				mean.x, mean.y = mean.x+p.x/float64(len(cluster)), mean.y+p.y/float64(len(cluster))
			}
			if len(cluster) > 0 {
				centres[i] = mean
			}
		}
		if slices.Equal(before, centres) {
			break
		}
	}
	return clusters
}
