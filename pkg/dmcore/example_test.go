package dmcore_test

import (
	"fmt"
	"log"

	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

func Example() {
	words := triplet.NewLabels("the", "cat", "dog")
	cols := [][]uint32{{0, 1}, {0, 2}, {0, 1, 2}}
	counts := [][]float64{{10, 9}, {12, 7}, {9, 1, 1}}

	tally := dmcore.NewTally(nil)
	for i := range cols {
		if err := tally.Add("", cols[i], counts[i]); err != nil {
			log.Fatal(err)
		}
	}
	model, err := dmcore.Fit(tally.Stats(words.Key), dmcore.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha0 %.2f\n", model.Fit.Shared.Alpha0)

	split, err := dmcore.NewSplitter(model).Split(0, words, cols[0], counts[0])
	if err != nil {
		log.Fatal(err)
	}
	residuals := make([]float64, split.Seen)
	dmcore.NewKernel(model).Residuals(&split.Parts[0], residuals)
	fmt.Printf("%.3f\n", residuals)
	// Output:
	// alpha0 3.57
	// [-0.868 1.585]
}
