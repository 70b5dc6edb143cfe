// Command dm-diff compares two groups of rows, feature by feature.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-diff",
		Summary:  "compare two groups of rows, feature by feature",
		Operands: "[COUNTS...]",
		About: `
Writes a line for each feature, or each branch of a tree model. Positive means
higher in A.
  log2fc             the ratio of the groups' pooled proportions
  log2fc_shrunk      the same after shrinking each row; for deep samples only
  z, p, q            the test, and its Benjamini-Hochberg adjustment
  mean_a, mean_b     counts a row; share_a and share_b are the proportions
  parent             with a tree, the node that the branch has a share of
  informative_rows   with a tree, the rows that have counts under that node
  col_group          with --col-groups, the feature's gene, lineage or the like
  a                  with --each, the group that is A
  se                 with --test glm, the standard error of log2fc
  within             with --within, the cell type or the like

--by col-group writes a line for each group of features instead, such as the
guides of a gene: col_group, the median log2fc, cols (the features tested), z, p
and q of a test of their ranks among all features, and how many are agreeing with
it. So z is against the typical feature, as log2fc is with --reference median.
If a group's features move together, as those of a genus do, their sum is tested.

The default test is of proportions. It suits markers, trees and screens without
replicates. It uses each feature's own variance, moderated if there are 30 rows or
fewer, and tests a branch by permutation. The other variances give the paper's
test, which finds false features in real data.

--test glm suits experiments with replicates, pairs or covariates. It is a
regression, and log2fc is its estimate. --factor donor gives a paired test.

If abundant features change, all other shares of the total change too. With
--reference median, fold changes and tests are against the typical feature.

Rows are taken as independent replicates. Cells from one donor are not: to compare
conditions, add up each donor's cells with --sum-by.`,
		Examples: `
dm-diff --groups cells.tsv --group-by type --a B counts.tsv.zst -o b.tsv
dm-diff --groups cells.tsv --group-by type --each --markers 10 counts.tsv.zst
dm-diff --groups design.tsv --group-by drug --a yes --factor sex --regress age x.dmb
dm-diff --groups study.h5ad --sum-by donor --within cell_type --factor donor \
  --group-by condition --a stim study.h5ad
dm-diff --groups design.tsv --a final --col-groups screen.csv --by col-group x.dmb
dm-diff -m tree.model --groups metadata.tsv --group-by site --a gut counts.tsv`,
		Setup: setup,
	})
}
