# Fits triplets with the dirmult package. Prints the seconds that took, then each column's alpha.
triplets <- read.delim(commandArgs(TRUE)[1], header = FALSE, colClasses = c("character", "character", "numeric"))
counts <- unclass(xtabs(V3 ~ V1 + V2, triplets))
seconds <- system.time(fit <- dirmult::dirmult(counts, epsilon = 1e-9, trace = FALSE))[["elapsed"]]
cat(sprintf("seconds\t%.3f\n", seconds), sprintf("%s\t%.12g\n", colnames(counts), fit$gamma), sep = "")
