package treebuild

import (
	"fmt"
	"math"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/dmcore"
)

// A Region is where the tips below a node lie: their number, and the rectangle around them.
// That of a tip is its point.
type Region struct {
	Tips                   int
	MinX, MaxX, MinY, MaxY float64 // NaN without tips
}

func (r *Region) include(other Region) {
	if r.Tips == 0 {
		*r = other
		return
	}
	if other.Tips > 0 {
		r.Tips += other.Tips
		r.MinX = min(r.MinX, other.MinX)
		r.MaxX = max(r.MaxX, other.MaxX)
		r.MinY = min(r.MinY, other.MinY)
		r.MaxY = max(r.MaxY, other.MaxY)
	}
}

// ReadRegions returns the region of each node of t, by a file of positions. It is an error if no tip has one.
func ReadRegions(file *sheet.File, t *dmcore.Tree) ([]Region, error) {
	points, err := file.Points()
	if err != nil {
		return nil, err
	}
	regions := make([]Region, t.Len())
	nan := math.NaN()
	for node := range regions {
		regions[node] = Region{MinX: nan, MaxX: nan, MinY: nan, MaxY: nan}
	}
	for _, p := range points {
		node, ok := t.Find(p.Name)
		if ok && t.IsLeaf(node) {
			regions[node] = Region{Tips: 1, MinX: p.At[0], MaxX: p.At[0], MinY: p.At[1], MaxY: p.At[1]}
		}
	}

	var unplaced []string
	for node := uint32(len(regions) - 1); node > 0; node-- { // children come after their parents
		if t.IsLeaf(node) && regions[node].Tips == 0 {
			unplaced = append(unplaced, t.Name(node))
		}
		regions[t.Parent(node)].include(regions[node])
	}
	if regions[0].Tips == 0 {
		return nil, fmt.Errorf("%s: none of the tree's tips, such as %s, has a position; "+
			"give the file that the tree was built from", file.Name, label.Few(unplaced, 2))
	}
	if len(unplaced) > 0 {
		file.Notes.Addf("warning: %s gives no position to %d tips: %s",
			file.Name, len(unplaced), label.Few(unplaced, 3))
	}
	return regions, nil
}
