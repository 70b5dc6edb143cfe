# Aligns a table of scores with Harmony at its defaults, and prints the seconds that it took.
#
# Usage: harmony.R SCORES.tsv SHEET COLUMN ALIGNED.tsv
args <- commandArgs(TRUE)
scores <- as.matrix(read.delim(args[1], row.names = 1))
sheet <- read.delim(args[2], row.names = 1, colClasses = "character")
set.seed(1)
seconds <- system.time(aligned <- harmony::RunHarmony(scores, sheet[rownames(scores), args[3]], verbose = FALSE))
write.table(aligned, args[4], sep = "\t", quote = FALSE, col.names = NA)
cat(seconds[["elapsed"]], "\n", sep = "")
