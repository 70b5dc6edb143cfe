package main

import (
	"fmt"

	"dmkit/internal/cli"
	"dmkit/internal/steps"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// sample returns the rows that --sample-rows asks for. null may be nil.
func (o *pcaCommand) sample(env *cli.Env, pass triplet.Pass, null *dmcore.Model) (triplet.Pass, error) {
	if *o.sampleRows == 0 {
		return pass, nil
	}
	rows, err := o.countRows(pass, null)
	if err != nil || rows <= *o.sampleRows {
		return pass, err
	}
	env.Note(fmt.Sprintf("finding the components on about %d of the %d rows", *o.sampleRows, rows))
	chance := float64(*o.sampleRows) / float64(rows)
	return steps.Draw{Purpose: "pca sample", Seed: *o.seed, Chance: chance}.Sample(pass), nil
}

// countRows runs pass, unless null was just fitted on it.
func (o *pcaCommand) countRows(pass triplet.Pass, null *dmcore.Model) (rows int64, err error) {
	if null != nil && !o.model.Given() {
		return null.Size().Rows, nil
	}
	err = steps.Run(pass, func(b *triplet.Batch) error {
		rows += int64(len(b.Rows))
		return nil
	})
	return rows, err
}
