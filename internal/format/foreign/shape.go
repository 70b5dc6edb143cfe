package foreign

import (
	"dmkit/internal/base/label"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// ShapeOf returns the rows and columns of the matrix at path: as declared, and then
// any others in order of appearance.
func ShapeOf(path string, opts source.Options) ([]triplet.Shape, error) {
	opts.Reals = true
	in, err := Open(path, opts)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if in.Shape != (triplet.Shape{}) {
		return []triplet.Shape{in.Shape}, nil
	}
	var shapes []triplet.Shape
	var rows label.Dict
	cols := triplet.NewLabels()
	var gate triplet.Gate
	err = in.Pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			return b.InOrder(&gate, func() error {
				if cols = b.Cols; b.Declared != (triplet.Shape{}) {
					shapes = append(shapes, b.Declared)
				}
				for i := range b.Rows {
					rows.Add(b.Rows[i].Key)
				}
				return nil
			})
		}
	})
	shapes = append(shapes, triplet.Shape{Rows: triplet.Named(label.Keys(rows.List(), 0)), Cols: triplet.Named(label.Keys((*label.List)(cols), 0))})
	for i := 0; i < len(shapes) && in.Flip; i++ {
		shapes[i].Rows, shapes[i].Cols = shapes[i].Cols, shapes[i].Rows
	}
	return shapes, err
}
