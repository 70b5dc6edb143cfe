package normalize_test

import (
	"fmt"
	"log"
	"os"
	"slices"

	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

const samples = "../../testdata/formats/v1/"

// Fit a model to a file, and write its residuals.
func Example() {
	counts := normalize.Files(samples + "counts.tsv")
	model, err := normalize.Fit(counts, normalize.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("alpha0 is %.3g\n", model.Fit.Shared.Alpha0)

	residuals := normalize.Residuals(counts, model, normalize.Options{})
	if err := normalize.Write(os.Stdout, residuals, triplet.WriteOptions{Digits: 3}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// alpha0 is 1.06
	// r1	CD4 T	1.33
	// r1	7	-0.885
	// r2	7	1.73
	// r2	x	-1.05
	// r3	CD4 T	-1.24
	// r3	x	1.56
	// r4	7	-1.15
	// r4	x	-1.35
	// r4	CD4 T	1.4
}

// Hold rows against a saved model, and look at Pearson residuals one row at a time.
func ExampleResiduals() {
	model, err := normalize.ReadModel(samples + "flat.model")
	if err != nil {
		log.Fatal(err)
	}
	counts := normalize.Files(samples + "counts.tsv")
	rows := triplet.NewScanner(normalize.Residuals(counts, model, normalize.Options{Family: normalize.Pearson}))
	defer rows.Close()
	for rows.Scan() {
		row := rows.Row()
		top := slices.Index(row.Values, slices.Max(row.Values))
		fmt.Printf("%s stands out for %q, at %.2f\n", row.Key, rows.Cols().Key(row.Cols[top]), row.Values[top])
	}
	if err := rows.Err(); err != nil {
		fmt.Println(err)
	}
	// Output:
	// r1 stands out for "CD4 T", at 2.28
	// r2 stands out for "7", at 5.03
	// r3 stands out for "x", at 3.92
	// r4 stands out for "CD4 T", at 2.82
}

// Give each batch a composition of its own.
func ExampleReadGroups() {
	batches, err := normalize.ReadGroups(samples+"groups.tsv", "group")
	if err != nil {
		log.Fatal(err)
	}
	counts := normalize.Files(samples + "counts.tsv")
	model, err := normalize.Fit(counts, normalize.FitOptions{Groups: batches})
	if err != nil {
		log.Fatal(err)
	}
	residuals := normalize.Residuals(counts, model, normalize.Options{Groups: batches})
	if err := normalize.Write(os.Stdout, residuals, triplet.WriteOptions{Digits: 3}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// r1	CD4 T	1.54
	// r1	7	-1.3
	// r2	7	1.21
	// r2	x	0.786
	// r3	CD4 T	-1.34
	// r3	x	1.36
	// r4	7	0.925
	// r4	x	-1.48
	// r4	CD4 T	1.49
}
