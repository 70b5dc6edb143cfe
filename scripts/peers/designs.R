# Tests group A with edgeR's quasi-likelihood F-test and with limma-voom, both after filterByExpr and TMM.
# For each NAME it reads NAME.tsv (triplets) and NAME.sheet, whose columns are the sample, the group and any
# covariates, of which stratum is a factor. It writes each feature's q to NAME.edgeR and NAME.voom, and prints
# the seconds that each test took.
#
# Usage: designs.R NAME...
suppressPackageStartupMessages(library(edgeR))

read_counts <- function(path) {
  triplets <- read.delim(path, header = FALSE, quote = "", colClasses = c("factor", "factor", "numeric"))
  counts <- matrix(0, nlevels(triplets$V2), nlevels(triplets$V1))
  dimnames(counts) <- list(levels(triplets$V2), levels(triplets$V1))
  counts[cbind(as.integer(triplets$V2), as.integer(triplets$V1))] <- triplets$V3
  counts
}

tests <- list(
  edgeR = function(y, design) glmQLFTest(glmQLFit(estimateDisp(y, design), design))$table$PValue,
  voom = function(y, design) eBayes(lmFit(voom(y, design), design))$p.value[, ncol(design)]
)

for (name in commandArgs(TRUE)) {
  counts <- read_counts(paste0(name, ".tsv"))
  sheet <- read.delim(paste0(name, ".sheet"), row.names = 1)[colnames(counts), , drop = FALSE]
  if (!is.null(sheet$stratum)) sheet$stratum <- factor(sheet$stratum)
  design <- model.matrix(~., data.frame(sheet[-1], tested = sheet$group == "A"))
  for (test in names(tests)) {
    seconds <- system.time({
      y <- DGEList(counts)
      y <- calcNormFactors(y[filterByExpr(y, group = sheet$group), , keep.lib.sizes = FALSE])
      q <- if (nrow(y) > 1) p.adjust(tests[[test]](y, design), "BH") else rep(1, nrow(y))
    })[["elapsed"]]
    writeLines(paste(rownames(y), q, sep = "\t"), paste0(name, ".", test))
    cat(test, "\t", seconds, "\n", sep = "")
  }
}
