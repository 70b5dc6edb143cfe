package evalue_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"

	"dmkit/pkg/dmcore"
	"dmkit/pkg/evalue"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

// sampleRows returns some rows of a file whose keys are the numbers 1 to 200.
func sampleRows(first, last int) triplet.Pass {
	var keep triplet.Worker = func(b *triplet.Batch) error {
		b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
			number, err := strconv.Atoi(row.Key)
			return err != nil || number < first || number > last
		})
		return nil
	}
	return normalize.Files("../../testdata/counts.tsv.zst").Then(func() triplet.Worker { return keep })
}

// mislabelled is a fault to find: it gives each row's counts to the wrong features.
func mislabelled(rows triplet.Pass) triplet.Pass {
	var reverse triplet.Worker = func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			slices.Reverse(row.Values)
		}
		return nil
	}
	return rows.Then(func() triplet.Worker { return reverse })
}

// eachScore visits the rows in order, with their nonconformity scores under model.
func eachScore(model *dmcore.Model, pass triplet.Pass, visit func(key string, score float64)) error {
	const (
		group  = 0 // the only one of a model without strata
		splits = 1
		seed   = 1
	)
	splitter := dmcore.NewSplitter(model)
	judge := evalue.NewJudge(model, splits, seed)
	rows := triplet.NewScanner(pass)
	for rows.Scan() {
		row := rows.Row()
		split, err := splitter.Split(group, rows.Cols(), row.Cols, row.Values)
		if err != nil {
			_ = rows.Close() // err came first
			return err
		}
		evidence := judge.Mixture(row.Key, &split)
		visit(row.Key, evalue.Strangeness(&split, &evidence))
	}
	return rows.Err()
}

// Fit a model to some rows of a file, take others as the reference, and watch the rest.
// From row 181 on, something goes wrong with them.
func Example() {
	const level = 0.01

	model, err := normalize.Fit(sampleRows(1, 80), normalize.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}

	var reference []float64
	err = eachScore(model, sampleRows(81, 140), func(_ string, score float64) {
		reference = append(reference, score)
	})
	if err != nil {
		log.Fatal(err)
	}

	test := evalue.NewConformal(reference, 1)
	alarmed := false
	watch := func(key string, score float64) {
		_, logProcess := test.Add(key, score)
		if !alarmed && logProcess >= -math.Log(level) {
			alarmed = true
			fmt.Println("alarm at row", key)
		}
	}
	if err := eachScore(model, sampleRows(141, 180), watch); err != nil {
		log.Fatal(err)
	}
	fmt.Println("alarm by row 180:", alarmed)
	if err := eachScore(model, mislabelled(sampleRows(181, 200)), watch); err != nil {
		log.Fatal(err)
	}
	// Output:
	// alarm by row 180: false
	// alarm at row 185
}
