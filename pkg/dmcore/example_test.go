package dmcore_test

import (
	"fmt"
	"log"
	"os"
	"slices"

	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A model without strata has one group of rows. Tally.Add takes it by its name, and
// Splitter.Split by its index.
const (
	onlyGroupName  = ""
	onlyGroupIndex = 0
)

// Fit a model to rows in memory, and take the residuals of one.
func Example() {
	words := triplet.NewLabels("the", "cat", "dog")
	rows := []struct {
		cols   []uint32 // indices into words
		counts []float64
	}{
		{cols: []uint32{0, 1}, counts: []float64{10, 9}},
		{cols: []uint32{0, 2}, counts: []float64{12, 7}},
		{cols: []uint32{0, 1, 2}, counts: []float64{9, 1, 1}},
	}

	tally := dmcore.NewTally(nil) // no tree
	for _, row := range rows {
		if err := tally.Add(onlyGroupName, row.cols, row.counts); err != nil {
			log.Fatal(err)
		}
	}
	model, err := dmcore.Fit(tally.Stats(words.Key), dmcore.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha0 %.2f\n", model.Fit.Shared.Alpha0)

	first := rows[0]
	split, err := dmcore.NewSplitter(model).Split(onlyGroupIndex, words, first.cols, first.counts)
	if err != nil {
		log.Fatal(err)
	}
	kernel := dmcore.NewKernel(model)
	for _, part := range split.Parts { // a flat model gives one
		residuals := make([]float64, len(part.Counts))
		kernel.Residuals(&part, residuals)
		fmt.Printf("%.3f\n", residuals)
	}
	// Output:
	// alpha0 3.57
	// [-0.868 1.585]
}

// Hold a new row against a stored model, which is stratified into the groups "a" and "b".
func ExampleReadModel() {
	file, err := os.Open("../../testdata/formats/v1/strata.model")
	if err != nil {
		log.Fatal(err)
	}
	model, err := dmcore.ReadModel(file.Name(), file)
	_ = file.Close()
	if err != nil {
		log.Fatal(err)
	}

	group, found := slices.BinarySearch(model.Groups, "b")
	if !found {
		log.Fatal("the model has no group b")
	}
	features := triplet.NewLabels("CD4 T", "x", "new")
	cols := []uint32{0, 1, 2} // indices into features
	counts := []float64{3, 20, 5}
	split, err := dmcore.NewSplitter(model).Split(group, features, cols, counts)
	if err != nil {
		log.Fatal(err)
	}
	for _, part := range split.Parts {
		fmt.Printf("log probability %.3f\n", model.LogProb(&part))
	}
	fmt.Printf("%d counts are on features that the model never saw\n", split.UnseenTotal)
	// Output:
	// log probability -3.858
	// 5 counts are on features that the model never saw
}
