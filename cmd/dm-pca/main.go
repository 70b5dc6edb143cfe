// Command dm-pca embeds counts, or finds the principal components of a stream of values.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
)

var tool = &cli.Tool{
	Name:     "dm-pca",
	Summary:  "embed counts, or find the principal components of a stream of values",
	Operands: "[COUNTS... | VALUES...]",
	About: `
Writes a line for each row, with the columns row PC1 PC2 and so on.

With --counts it takes raw counts, and gives the score embedding: the one to use
for neighbours, clusters and plots. It needs no normalization and no selection of
features, and deep and shallow rows of one kind land in one place. It fits alpha0
itself, or takes a flat model with -m.

--regress takes batches and other covariates out of that embedding. A name is a
column of --groups, or depth for the log of a row's total. Words are the levels
of a factor, and numbers are continuous; --factor makes levels of numbers too.
Whatever goes with a covariate is taken out as well, biology included. So unless
all batches hold the same kinds of rows in like shares, pipe into dm-align instead.

--clusters adds the column kmeans, which dm-diff and dm-report take with
--group-by. It always finds as many clusters as it is asked for, real or not.
dm-knn finds clusters of any shape.

--sample-rows is for very many rows. The model is still that of all, while
--explained and --loadings describe the sample. A rare kind may lose its component.

Without --counts it takes any values, such as residuals, and gives U x S. An entry
that is absent is 0, and the columns are centred without filling those in.

The largest loading of each component is positive. Memory follows the columns,
not the rows. A copy of the input, of 6 to 15 bytes an entry, goes to TMPDIR.`,
	Examples: `
dm-pca --counts -k 30 filtered_feature_bc_matrix/ > scores.tsv
dm-pca --counts --groups cells.csv --regress donor,depth counts.dmb -o scores.tsv
dm-pca --counts counts.dmb --loadings basis.tsv --explained explained.tsv
dm-pca --counts -k 50 --clusters 12 atlas.h5ad -o pca.h5ad
dm-pca --counts --project basis.tsv new.tsv
dm-resid counts.tsv.zst --to dmb | dm-pca -k 30 > scores.tsv`,
	Setup: setup,
}

func main() { command.Main(tool) }
