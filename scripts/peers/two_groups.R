# Tests group a against b with edgeR's quasi-likelihood F-test and with limma-voom, both after TMM.
# For each NAME it reads NAME.tsv (triplets) and NAME.sheet, and writes each feature's q to NAME.edgeR and NAME.voom.
#
# Usage: two_groups.R NAME...
suppressPackageStartupMessages(library(edgeR))

read_counts <- function(path) {
  triplets <- read.delim(path, header = FALSE, quote = "", colClasses = c("factor", "factor", "numeric"))
  counts <- matrix(0, nlevels(triplets$V2), nlevels(triplets$V1))
  dimnames(counts) <- list(levels(triplets$V2), levels(triplets$V1))
  counts[cbind(as.integer(triplets$V2), as.integer(triplets$V1))] <- triplets$V3
  counts
}

write_q <- function(p, features, path) writeLines(paste(features, p.adjust(p, "BH"), sep = "\t"), path)

for (name in commandArgs(TRUE)) {
  counts <- read_counts(paste0(name, ".tsv"))
  sheet <- read.delim(paste0(name, ".sheet"), header = FALSE, row.names = 1, colClasses = "character")
  design <- model.matrix(~ sheet[colnames(counts), 1] == "a")
  tested <- calcNormFactors(DGEList(counts[rowSums(counts) >= 10, ])) # the features that dm-diff tests

  fit <- glmQLFit(estimateDisp(tested, design), design)
  write_q(glmQLFTest(fit)$table$PValue, rownames(tested), paste0(name, ".edgeR"))
  fit <- eBayes(lmFit(voom(tested, design), design))
  write_q(fit$p.value[, 2], rownames(tested), paste0(name, ".voom"))
}
