// Command dm-align moves like rows of different batches onto each other.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-align",
		Summary:  "move like rows of different batches onto each other",
		Operands: "[SCORES...]",
		About: `
Takes the scores of dm-pca, as text or as the X_pca of an .h5ad file, and writes
them aligned, with the same keys and columns. Only PC1, PC2 and so on change.

It pairs rows of two batches that are each other's neighbours, and shifts each
batch to bring the pairs together. So the batches may hold different kinds of rows,
where dm-pca --factor would split a kind that they share. A rare kind that only one
batch has may be pulled into another.

A condition that coincides with the batches is removed with them. Aligned scores
are for neighbours, clusters and plots: tests belong on the counts, with dm-diff.

It fits on a sample from every batch, and then moves the rows one by one. Memory
holds their names, and a copy of the scores goes to TMPDIR.`,
		Examples: `
dm-pca --counts -k 30 study.h5ad | dm-align --groups study.h5ad --group-by donor |
  dm-knn --show clusters
dm-align --groups cells.csv --group-by site,chemistry scores.tsv -o aligned.tsv
dm-pca --counts --project basis.tsv new.h5ad | dm-align --against atlas.tsv`,
		Setup: setup,
	})
}
