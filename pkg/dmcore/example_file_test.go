package dmcore_test

import (
	"fmt"
	"log"

	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Read a file twice: once to fit a model, and once to print the residuals. Package
// normalize does the same on all cores.
func Example_file() {
	const path = "../../testdata/formats/v1/counts.tsv" // lines of row, column and count

	model, err := fitFile(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha0 %.3f\n", model.Fit.Shared.Alpha0)
	if err := printResiduals(path, model); err != nil {
		log.Fatal(err)
	}
	// Output:
	// alpha0 1.059
	// r1, CD4 T: 1.334
	// r1, 7: -0.885
	// r2, 7: 1.730
	// r2, x: -1.051
	// r3, CD4 T: -1.244
	// r3, x: 1.556
	// r4, 7: -1.146
	// r4, x: -1.345
	// r4, CD4 T: 1.403
}

func fitFile(path string) (*dmcore.Model, error) {
	const group = "" // the rows are not stratified

	tally := dmcore.NewTally(nil) // no tree
	var names *triplet.Labels
	err := eachRow(path, func(row triplet.Row, namesSoFar *triplet.Labels) error {
		names = namesSoFar
		return tally.Add(group, row.Cols, row.Values)
	})
	if err != nil {
		return nil, err
	}
	return dmcore.Fit(tally.Stats(names.Key), dmcore.FitOptions{})
}

func printResiduals(path string, model *dmcore.Model) error {
	const group = 0 // the index of the only group in a model without strata

	splitter := dmcore.NewSplitter(model)
	kernel := dmcore.NewKernel(model)
	return eachRow(path, func(row triplet.Row, names *triplet.Labels) error {
		split, err := splitter.Split(group, names, row.Cols, row.Values)
		if err != nil {
			return err
		}
		for _, part := range split.Parts { // a flat model gives one
			residuals := make([]float64, len(part.Cols))
			kernel.Residuals(&part, residuals)
			for i, col := range part.Cols {
				feature := model.Key(model.Cols[col].Key)
				fmt.Printf("%s, %s: %.3f\n", row.Key, feature, residuals[i])
			}
		}
		return nil
	})
}

// eachRow visits the rows of a file in order, with the names of the columns so far.
func eachRow(path string, visit func(row triplet.Row, names *triplet.Labels) error) error {
	stream, err := triplet.Open([]string{path}, triplet.Options{})
	if err != nil {
		return err
	}
	// Batches of rows arrive on several goroutines. The gate lets one through at a time.
	var gate triplet.Gate
	worker := func(batch *triplet.Batch) error {
		return batch.InOrder(&gate, func() error {
			for _, row := range batch.Rows {
				if err := visit(row, batch.Cols); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return stream.Each(func() triplet.Worker { return worker })
}
