// Command dm-knn finds the nearest neighbours of rows of scores, and their clusters or labels.
package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-knn",
		Summary:  "find the nearest neighbours of rows, and their clusters or labels",
		Operands: "[SCORES...]",
		About: `
Takes the scores of dm-pca or dm-align, as text or as the X_pca of an .h5ad file,
and measures Euclidean distances on the columns PC1, PC2 and so on. --show writes:
  graph      triplets of row, neighbour and distance, without a heading: the rows
             in their order, and each one's neighbours from the nearest
  clusters   row cluster, by Leiden's method, numbered from the largest. That
             table serves as --groups
  labels     row label share: the vote of each row's neighbours in --against,
             whose labels are in --groups. A row unlike any there still gets one

-o NAME.h5ad writes the scores, the graph and the clusters, as obs["leiden"].
scanpy's tl.umap and tl.leiden run on that file as it is.

Up to 20,000 rows the neighbours are exact. Beyond, at least 97% are the true ones,
and stderr gives that recall. Memory is about 1 KB a row, for 50 components.`,
		Examples: `
dm-pca --counts -k 30 counts.dmb | dm-knn --show clusters > clusters.tsv
dm-knn -k 30 scores.tsv -o graph.tsv.zst
dm-knn --resolution 0.5 pca.h5ad -o graph.h5ad
dm-pca --counts --project basis.tsv new.h5ad |
  dm-knn --show labels --against atlas.tsv --groups atlas.csv --group-by type`,
		Setup: setup,
	})
}
