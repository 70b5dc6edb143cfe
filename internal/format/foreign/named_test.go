package foreign

import (
	"reflect"
	"testing"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/container"
)

func TestListedFeatures(t *testing.T) {
	ids, symbols := []string{"E1", "E3"}, []string{"a", "c"}
	opts := Options{Container: container.Options{Symbols: true, FeatureType: "protein_coding"}}
	in := inputAt(t, "../../../testdata/named/tenx_biotype", opts)
	got, err := in.Annotations(sheet.Features)
	want := &sheet.Table{
		Keys: symbols, IDs: ids, Symbols: symbols,
		Columns: []sheet.Column{{Heading: "feature_types", Values: []string{"protein_coding", "protein_coding"}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	shapes, err := in.Shapes()
	if err != nil || !reflect.DeepEqual(shapes[0].Cols.Names, symbols) {
		t.Errorf("the stream declares %+v, %v; want the columns %q", shapes, err, symbols)
	}
}
