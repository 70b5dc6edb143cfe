package foreign

import (
	"dmkit/internal/base/label"
	"dmkit/internal/format/source"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Shapes returns the rows and columns of the matrix: as declared, and then any others in order of appearance.
func (in *Input) Shapes() (shapes []triplet.Shape, err error) {
	err = in.read(func(m *source.Matrix) error {
		if m.Shape != (triplet.Shape{}) {
			shapes = []triplet.Shape{m.Shape}
			return nil
		}
		shapes, err = scanShapes(m.Pass)
		if m.Flip {
			for i := range shapes {
				shapes[i].Rows, shapes[i].Cols = shapes[i].Cols, shapes[i].Rows
			}
		}
		return err
	})
	return shapes, err
}

// scanShapes runs a pass, and returns its declarations followed by a shape of all the keys that appear.
func scanShapes(pass triplet.Pass) ([]triplet.Shape, error) {
	var shapes []triplet.Shape
	var rows label.Dict
	cols := triplet.NewLabels()
	err := steps.Run(pass, func(b *triplet.Batch) error {
		cols = b.Cols // each batch's list extends those before it
		if b.Declared != (triplet.Shape{}) {
			shapes = append(shapes, b.Declared)
		}
		for i := range b.Rows {
			rows.Add(b.Rows[i].Key)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	appearing := triplet.Shape{
		Rows: triplet.Named(label.Keys(rows.List(), 0)),
		Cols: triplet.Named(label.Keys((*label.List)(cols), 0)),
	}
	return append(shapes, appearing), nil
}
