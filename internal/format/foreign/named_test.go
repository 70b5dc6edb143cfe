package foreign

import (
	"reflect"
	"testing"

	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

func TestListedFeatures(t *testing.T) {
	ids, symbols := []string{"E1", "E3"}, []string{"a", "c"}
	opts := source.Options{Options: triplet.Options{Symbols: true, FeatureType: "protein_coding"}}
	in, err := Open("../../../testdata/named/tenx_biotype", opts)
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	got, err := in.FeatureAnnotations()
	want := &source.Annotations{
		Keys: symbols, IDs: ids, Symbols: symbols,
		Headings: []string{"feature_types"}, Columns: [][]string{{"protein_coding", "protein_coding"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	shapes, err := scanShapes(in.Pass)
	if err != nil || !reflect.DeepEqual(shapes[0].Cols.Names, symbols) {
		t.Errorf("the stream declares %+v, %v; want the columns %q", shapes, err, symbols)
	}
}
