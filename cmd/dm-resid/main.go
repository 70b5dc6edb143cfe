// Command dm-resid turns counts into Dirichlet-multinomial deviance residuals.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-resid",
		Summary:  "turn counts into Dirichlet-multinomial deviance residuals",
		Operands: "[COUNTS...]",
		About: `
Writes a triplet (row, column, residual) for each nonzero count, in the order of
the input. A residual is positive where the count is above its expectation. With
a tree model it writes one for each branch that has counts.

Without -m it fits the input first, which takes a second pass; a pipe is spooled
to a temporary file in TMPDIR.

The residual is 0 at a count of 0, so its mean moves with a row's depth. For
neighbours and clusters use dm-pca --counts, whose values are --family score.

Common errors:
  a row came back        group the lines with dm-convert, or add --transpose
  not a count            give the raw counts, not normalized values
  model of other data    the feature names differ, or rows and columns are swapped`,
		Examples: `
dm-resid counts.tsv.zst | sort -k3,3gr | head
dm-resid -m model.tsv filtered_feature_bc_matrix/ -o resid.tsv.zst
dm-resid --groups cells.csv --group-by batch counts.tsv.zst -o resid.npz
dm-resid --family pearson --clip auto --nonzero-only counts.tsv.zst`,
		Setup: setup,
	})
}

func setup(f *cli.Flags) cli.Action {
	model := command.DeclareModel(f, "without it, one is fitted to the input")
	fit := command.DeclareFit(f)
	return command.Resid(f, model, fit, nil)
}
