# Embeds triplets by one of Seurat's two routes, at its defaults, and writes 20 components.
#
# Usage: seurat.R log|sctransform COUNTS.tsv SCORES.tsv
suppressPackageStartupMessages(library(Seurat))
arguments <- commandArgs(TRUE)
triplets <- read.delim(arguments[2], header = FALSE, quote = "", colClasses = c("factor", "factor", "numeric"))
counts <- Matrix::sparseMatrix(
  i = as.integer(triplets$V2), j = as.integer(triplets$V1), x = triplets$V3,
  dimnames = list(levels(triplets$V2), levels(triplets$V1))
)

options(future.globals.maxSize = Inf)
cells <- CreateSeuratObject(counts)
if (arguments[1] == "sctransform") {
  cells <- SCTransform(cells, verbose = FALSE)
} else {
  cells <- NormalizeData(cells, verbose = FALSE)
  cells <- FindVariableFeatures(cells, verbose = FALSE)
  cells <- ScaleData(cells, verbose = FALSE)
}
scores <- Embeddings(RunPCA(cells, npcs = 20, verbose = FALSE), "pca")
write.table(scores, arguments[3], sep = "\t", quote = FALSE, col.names = NA)
